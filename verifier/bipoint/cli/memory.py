"""Running under a limit on memory, as `ulimit -v` or `ulimit -d` sets it.

When memory is refused, compiled libraries end the process themselves, and OpenBLAS does so with the status 1,
which here is a verdict. So the command runs in a child, and a small parent tells its verdicts from such ends.
"""

import os
import signal
import sys
from collections.abc import Callable

from bipoint.cli.exits import CRASHED, complain
from bipoint.cli.signals import STOP_SIGNALS
from bipoint.workers.memory import memory_limit

# The child adds this to a status of its own choice.
_CHOSEN = 100
# Options of `prctl` and of `mallopt`.
_PR_SET_PDEATHSIG, _M_ARENA_MAX = 1, -8


def supervised(command: Callable[[], int]) -> int:
    """The status to exit with. Under a limit this returns twice: in the child, and then in the parent."""
    if (limit := memory_limit()) is None:
        return command()
    awaited, parent = {signal.SIGCHLD, *STOP_SIGNALS}, os.getpid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    if not (child := os.fork()):
        _prepare_child(parent)
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
        return _CHOSEN + command()
    status = _wait_for(child, awaited)
    if -status in (signal.SIGPIPE, *STOP_SIGNALS):
        signal.signal(-status, signal.SIG_DFL)
        signal.raise_signal(-status)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [-status])
    if 0 <= status - _CHOSEN < CRASHED:
        return status - _CHOSEN
    if status == -signal.SIGPROF:
        complain("out of memory: the BLAS library cannot start")
    elif status != _CHOSEN + CRASHED:
        how = f"signal {-status}" if status < 0 else f"exit status {status}"
        complain(f"bipoint was ended with {how}, which says nothing about the bound or the certificate")
    advice = "If that is too little, raise `ulimit -v`, `ulimit -d` or the job's own limit."
    print(f"Memory is limited to {limit >> 20} MiB. {advice}", file=sys.stderr)
    return CRASHED


def _prepare_child(parent: int) -> None:
    import ctypes

    libc = ctypes.CDLL(None)
    # SIGKILL cannot be passed on, and the child must not outlive it.
    libc.prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.getppid() != parent:
        sys.exit(CRASHED)
    # Otherwise glibc reserves 64 MiB for each thread, which counts against the limit though it is unused.
    if hasattr(libc, "mallopt"):
        libc.mallopt(_M_ARENA_MAX, 1)


def _wait_for(child: int, awaited: set[signal.Signals]) -> int:
    """The child's status, or its signal as a negative number. Until then, stop signals are passed on."""
    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        received = signal.sigwaitinfo(awaited)
        # A terminal's Ctrl-C has a positive code, and has reached the child too.
        if received.si_signo != signal.SIGCHLD and received.si_code <= 0:
            os.kill(child, received.si_signo)
    return os.waitstatus_to_exitcode(ended[1])
