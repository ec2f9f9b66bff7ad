"""Warnings that point at the user's program."""

import inspect
import warnings

# The public functions are wrapped by a context manager, which puts a frame of `contextlib` among ours.
_PASSED_OVER = ("bipoint", "contextlib")


def warn_caller(message: str) -> None:
    """Python shows a warning once for each line, so one that named a line of ours would hide the next."""
    frame, level = inspect.currentframe(), 1
    while frame and str(frame.f_globals.get("__name__")).partition(".")[0] in _PASSED_OVER:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
