#!/bin/bash
# Prove a bound inside one SLURM allocation, with one Dask worker per task. From the top of the clone:
#
#   sbatch --ntasks 64 scripts/cluster/verify.sbatch --g 0.642,0.833 --bound 1.3064 --chains paper-m3
#
# The arguments go to `bipoint verify`. Shortly before its wall-time limit the job stops and requeues
# itself, and it then resumes from its checkpoint. See docs/cluster.md.
#
#SBATCH --job-name=bipoint
#SBATCH --ntasks=16
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@60
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --open-mode=append

# The warning can come at any moment, in a very short job even before there is a driver to stop.
out_of_time=false
driver=
stop_driver() { [[ -z $driver ]] || kill "$driver" 2>/dev/null || true; }
trap 'out_of_time=true; stop_driver' USR1
set -euo pipefail

python=${BIPOINT_PYTHON:-.venv/bin/python}
max_requeues=${BIPOINT_MAX_REQUEUES:-50}
if [[ -z ${SLURM_JOB_ID:-} || $# -eq 0 ]]; then
    echo "usage: sbatch [SLURM OPTIONS] scripts/cluster/verify.sbatch ARGUMENTS OF bipoint verify" >&2
    exit 2
fi
if ! "$python" -c 'import bipoint, cryptography, distributed' 2>/dev/null; then
    echo "error: $python lacks bipoint with the extra 'cluster'; see docs/cluster.md" >&2
    exit 2
fi

# Every node reads the keys and the scheduler's address from here. Only the job's owner can.
private=$(mktemp -d "$PWD/.bipoint-job-$SLURM_JOB_ID-XXXXXX") || exit 2
services=()
clean_up() {
    kill "${services[@]}" 2>/dev/null || true
    rm -rf "$private"
}
trap clean_up EXIT
DASK_CONFIG=$("$python" -m bipoint.workers.tls "$private") || exit 2
export DASK_CONFIG DASK_LOGGING__DISTRIBUTED=error OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1

stop_if_out_of_time() {
    $out_of_time || return 0
    clean_up
    if [[ ${SLURM_RESTART_COUNT:-0} -lt $max_requeues ]]; then
        echo "near the wall-time limit: requeueing job $SLURM_JOB_ID" >&2
        scontrol requeue "$SLURM_JOB_ID" || true
    else
        echo "near the wall-time limit, after $max_requeues restarts: submit the job again to resume" >&2
    fi
    exit 3
}
stop_if_out_of_time

# Dask serves health pages without TLS even when it has no dashboard, so those stay on loopback.
both=(--scheduler-file "$private/scheduler.json" --protocol tls --no-dashboard --dashboard-address 127.0.0.1:0)
if [[ $SLURM_JOB_NUM_NODES -eq 1 ]]; then
    both+=(--host 127.0.0.1)
elif [[ -n ${BIPOINT_INTERFACE:-} ]]; then
    both+=(--interface "$BIPOINT_INTERFACE")
fi

"$python" -m dask scheduler "${both[@]}" --port 0 &
services+=($!)
srun --no-kill --kill-on-bad-exit=0 --wait=0 \
    "$python" -m dask worker "${both[@]}" --nworkers 1 --nthreads 1 --memory-limit 0 --death-timeout 300 &
services+=($!)
# On a busy file system the scheduler can take longer to start than `verify` would wait.
until [[ -s $private/scheduler.json ]]; do
    stop_if_out_of_time
    kill -0 "${services[0]}" 2>/dev/null || { echo "error: the scheduler did not start" >&2; exit 2; }
    sleep 0.2
done

"$python" -m bipoint verify "$@" --scheduler "$private/scheduler.json" &
driver=$!
trap stop_driver TERM
if $out_of_time; then stop_driver; fi

# A trapped signal ends `wait` early, so wait again for the driver's own status.
while kill -0 "$driver" 2>/dev/null; do wait "$driver" || true; done
status=0
wait "$driver" || status=$?

# A verdict or an error stands. A driver that was stopped exits 3, or by the signal if it was just starting.
if [[ $status -eq 3 || $status -gt 128 ]]; then stop_if_out_of_time; fi
exit "$status"
