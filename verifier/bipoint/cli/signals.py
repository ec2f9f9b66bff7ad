"""Stopping a long command: SIGTERM and the warnings of a batch system count as Ctrl-C."""

import signal

from bipoint.workers.base import WARNING_SIGNALS

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, *WARNING_SIGNALS)


def interrupt_on_stop_signals() -> None:
    """From now on the first of these signals raises `KeyboardInterrupt`."""
    for number in STOP_SIGNALS:
        # A job script may have chosen to ignore a warning.
        if not (number in WARNING_SIGNALS and signal.getsignal(number) == signal.SIG_IGN):
            signal.signal(number, _interrupt)


def ignore_stop_signals() -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)


def _interrupt(number: int, frame: object) -> None:
    # A second signal must not cut the clean-up short.
    ignore_stop_signals()
    raise KeyboardInterrupt
