#!/bin/bash
# Build a real SLURM of three nodes on this machine, prove a bound with scripts/cluster/verify.sbatch, and cut one
# node off midway. The job must end well, and its certificate must check. As root, from the top of the clone:
#
#   apt-get install slurm-wlm munge iproute2 nftables
#   scripts/cluster/three_node_slurm.sh [ARGUMENTS OF bipoint verify]
#
# Each node is a network namespace. All of it runs in private network, mount and process namespaces, so it
# reaches no other host, changes nothing on this one, and ends with the script. The nodes share a local disk,
# so this does not test NFS.
set -euo pipefail

fail() {
    echo "FAILED: $1" >&2
    exit 1
}

if [[ $$ -ne 1 || -z ${BIPOINT_SLURM_FOLDER:-} ]]; then
    [[ $EUID -eq 0 ]] || fail "making namespaces needs root"
    for tool in slurmctld slurmd sbatch munged ip ss nft unshare nsenter; do
        command -v "$tool" >/dev/null || fail "$tool is missing: apt-get install slurm-wlm munge iproute2 nftables"
    done
    BIPOINT_SLURM_FOLDER=$(mktemp -d)
    export BIPOINT_SLURM_FOLDER
    unshare --net --mount --uts --ipc --pid --fork --kill-child --mount-proc "$BASH" "$0" "$@" &
    cluster=$!
    # The kernel ends every process in the namespaces when the first of them goes.
    trap 'kill -9 "$cluster" 2>/dev/null && wait "$cluster"; rm -rf "$BIPOINT_SLURM_FOLDER"' EXIT
    set +e
    wait "$cluster"
    exit
fi

job_script=$(dirname "$(realpath "$0")")/verify.sbatch
python=$(command -v "${BIPOINT_PYTHON:-.venv/bin/python}") || fail "set BIPOINT_PYTHON to the Python with bipoint"
[[ $python == /* ]] || python=$PWD/$python
[[ $# -gt 0 ]] || set -- --g 0.6586 --bound 1.32 --chains paper-m2 --relaxation interval
subnet=10.213.0
cd "$BIPOINT_SLURM_FOLDER"
trap '[[ $? -eq 0 ]] || tail -n 15 ./*.log >&2' EXIT

say() { printf '%4d s  %s\n' "$SECONDS" "$1"; }
on_node() { nsenter --net="/run/netns/$1" "${@:2}"; }
wait_until() {
    local deadline=$((SECONDS + $1))
    until "${@:3}"; do
        [[ $SECONDS -lt $deadline ]] || fail "$2 took more than $1 s"
        sleep 0.5
    done
}

build_network() {
    mount -t tmpfs -o mode=755 none /run
    mount -t tmpfs none /dev/shm
    hostname head
    printf '%s\n' "127.0.0.1 localhost" "$subnet.254 head" "$subnet."{"1 node1","2 node2","3 node3"} >hosts
    printf '%s: files\n' passwd group hosts >nsswitch.conf
    mount --bind hosts /etc/hosts
    mount --bind nsswitch.conf /etc/nsswitch.conf
    ip link set lo up
    ip link add switch up type bridge
    ip address add "$subnet.254/24" dev switch
    for number in 1 2 3; do
        ip netns add "node$number"
        ip link add "port$number" up master switch type veth peer name eth0 netns "node$number"
        ip -n "node$number" address add "$subnet.$number/24" dev eth0
        ip -n "node$number" link set eth0 up
        ip -n "node$number" link set lo up
    done
}

start_slurm() {
    mkdir /run/munge state
    mungekey --create --keyfile="$PWD/munge.key"
    munged --force --key-file="$PWD/munge.key" --log-file="$PWD/munge.log" --seed-file="$PWD/munge.seed"
    export SLURM_CONF=$PWD/slurm.conf
    cat >"$SLURM_CONF" <<END
ClusterName=bipoint
SlurmctldHost=head
SlurmUser=root
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool-%n
SlurmdPidFile=/run/slurmd-%n.pid
SlurmctldLogFile=$PWD/controller.log
SlurmdLogFile=$PWD/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SlurmdTimeout=20
NodeName=node[1-3] CPUs=1 RealMemory=2048
PartitionName=all Nodes=ALL Default=YES
END
    slurmctld
    for node in node1 node2 node3; do
        on_node "$node" unshare --uts sh -c 'hostname "$0" && exec slurmd' "$node"
    done
}

nodes_are_idle() { [[ $(sinfo --noheader --states=idle --responding --format=%D) == 3 ]]; }
job_field() { scontrol show job "$job" | grep -o " $1=[^ ]*" | cut -d= -f2; }
job_has_ended() { [[ $(job_field JobState) != @(PENDING|CONFIGURING|RUNNING|COMPLETING) ]]; }
pieces() { compgen -G 'proof.checkpoint/*.piece' | wc -l; }
has_pieces() {
    ! job_has_ended || fail "the job ended before the cut"
    [[ $(pieces) -ge $1 ]]
}
node3_has_joined() {
    local port
    port=$(grep -oh '"address": "tls://[^"]*' .bipoint-job-*/scheduler.json | head -n 1)
    [[ -n $(on_node node3 ss --no-header --tcp state established dport "${port##*:}") ]]
}

build_network
start_slurm
wait_until 60 "starting SLURM" nodes_are_idle
say "$(sinfo --version): three nodes are up"

job=$(BIPOINT_PYTHON=$python BIPOINT_INTERFACE=eth0 DASK_TEMPORARY_DIRECTORY=$PWD \
    sbatch --parsable --nodes 3 --ntasks 3 --output job.log "$job_script" "$@" --output proof --jobs 1)
wait_until 300 "the first piece" has_pieces 1
wait_until 120 "node3's worker" node3_has_joined
wait_until 300 "the search" has_pieces $(($(pieces) + 10))
on_node node3 nft -f - <<END
table inet cut {
    chain incoming { type filter hook input priority 0; iifname "eth0" drop; }
    chain outgoing { type filter hook output priority 0; oifname "eth0" drop; }
}
END
say "node3 is cut off, with $(pieces) pieces done"

wait_until 900 "the job" job_has_ended
say "the job has ended: $(job_field JobState), exit $(job_field ExitCode), $(job_field Restarts) restarts"
cat job.log
[[ $(job_field ExitCode) == 0:0 ]] || fail "the job did not exit 0"
grep -q "the worker tls://$subnet.3:.* has left" job.log || fail "the driver never lost node3's worker"
"$python" -m bipoint check proof --jobs 1 || fail "the certificate does not check"
say "passed"
