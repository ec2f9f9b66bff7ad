"""Exit statuses. Python, Typer and Rich all end with 1 when something breaks, and here 1 is a verdict.

This module imports no dependency, so that a broken installation gets the right status too.
"""

import errno
import io
import os
import signal
import sys
import traceback
from collections.abc import Callable
from typing import Any, TextIO

from bipoint.model.errors import InputError
from bipoint.workers.base import WorkerCrash

REJECTED, BAD_INPUT, UNDECIDED, CRASHED = 1, 2, 3, 4

# A full disk or a bad path is the user's to mend, wherever it turns up.
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_BAD_PATH = (errno.ENAMETOOLONG, errno.ELOOP, errno.EACCES, errno.EROFS)
# The system and its loader of libraries say so when memory is refused.
_NO_MEMORY = (os.strerror(errno.ENOMEM), "failed to map segment", "cannot map zero-fill pages")


class _OutputLost(Exception):
    """Not an OSError, which Typer and Rich would catch on its way out."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(f"cannot write to standard output: {cause.strerror}")
        self.closed_pipe = isinstance(cause, BrokenPipeError)


class _Guarded:
    """A standard stream. Losing a `vital` one ends the command; losing the log must not end a proof."""

    def __init__(self, stream: TextIO, vital: bool) -> None:
        self._stream, self._vital = stream, vital
        if isinstance(stream, io.TextIOWrapper):
            # A terminal without γ or √ gets an escape, and not a traceback.
            stream.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[..., object], *arguments: str) -> None:
        try:
            action(*arguments)
        except OSError as error:
            # What is still buffered must not fail again when Python exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if self._vital:
                raise _OutputLost(error) from None


def complain(message: str) -> None:
    print("error:", " ".join(message.splitlines()), file=sys.stderr)


def guard_standard_error() -> None:
    sys.stderr = _Guarded(sys.stderr or open(os.devnull, "w"), vital=False)  # noqa: SIM115


def status_of(command: Callable[[], int]) -> int:
    """The status that `command` returns, or the one that its failure calls for."""
    try:
        if sys.stdout is None:
            raise InputError("cannot write to standard output: it is closed")
        sys.stdout = _Guarded(sys.stdout, vital=True)
        status = command()
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return UNDECIDED
    except _OutputLost as lost:
        if lost.closed_pipe and hasattr(signal, "SIGPIPE"):
            # Only now: while workers run, a broken pipe means that one of them has died.
            signal.signal(signal.SIGPIPE, signal.SIG_DFL)
            signal.raise_signal(signal.SIGPIPE)
        else:
            complain(str(lost))
        return BAD_INPUT
    except InputError as error:
        complain(str(error))
        return CRASHED if isinstance(error.__cause__, WorkerCrash) else BAD_INPUT
    except BaseException as error:
        if isinstance(error, MemoryError) or any(words in str(error) for words in _NO_MEMORY):
            complain("out of memory")
            return CRASHED
        if isinstance(error, OSError) and error.errno in _NO_ROOM + _BAD_PATH:
            complain(f"cannot use {error.filename or 'a file'}: {error.strerror}")
            return BAD_INPUT
        traceback.print_exc()
        complain("bipoint has crashed, which says nothing about the bound or the certificate")
        return CRASHED
