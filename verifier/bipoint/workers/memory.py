"""OpenBLAS under a limit on memory.

It maps a large buffer when it loads, and another at its first call. Where that is refused, some releases try
again for ever, deaf to every handler of signals. So both steps are taken at the import, against the clock.
"""

import signal
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

# The CPU seconds that may pass between two imports. The usual time is a few milliseconds.
_PATIENCE = 2.0


def memory_limit() -> int | None:
    """The bytes that this process may map, if they are limited. Only Linux enforces such a limit."""
    if sys.platform != "linux":
        return None
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=None)


def guard_blas_start() -> None:
    """From now on, SIGPROF ends the process if the BLAS of NumPy or that of SciPy hangs as it starts."""
    if _finder not in sys.meta_path:
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        sys.meta_path.insert(0, _finder)


class _Finder:
    """Python asks it about every import, which shows that the start is getting on."""

    starting = 0

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        self._wind_up()
        if name not in ("numpy", "scipy") or not (spec := PathFinder.find_spec(name)) or not spec.loader:
            return None
        load = spec.loader.exec_module

        def load_and_call(package: ModuleType) -> None:
            self.starting += 1
            self._wind_up()
            try:
                load(package)
                # SciPy imports its `linalg` on first use, and a Cholesky factor always takes a buffer.
                package.linalg.cholesky([[2.0, 1.0], [1.0, 2.0]])
            finally:
                self.starting -= 1
                self._wind_up()

        spec.loader.exec_module = load_and_call  # type: ignore[method-assign, assignment]
        return spec

    def _wind_up(self) -> None:
        signal.setitimer(signal.ITIMER_PROF, _PATIENCE if self.starting else 0)


_finder = _Finder()
