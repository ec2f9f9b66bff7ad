"""Exact, certified approximation factors for bi-point rounding in k-median.

The names in `__all__` are the public API; submodules are internal. Each name loads on first use, so that
checking a certificate imports neither numpy nor a solver.
"""

from importlib import import_module
from types import FunctionType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bipoint.estimating.tune import tune as tune
    from bipoint.estimating.value import value as value
    from bipoint.estimating.worst import worst as worst
    from bipoint.model.errors import InputError as InputError
    from bipoint.nlp.barrier.first_layer import first_layer_barrier as first_layer_barrier
    from bipoint.nlp.barrier.framework import framework_barrier as framework_barrier
    from bipoint.nlp.barrier.golden import golden_barrier as golden_barrier
    from bipoint.nlp.barrier.hierarchy import hierarchy_barrier as hierarchy_barrier
    from bipoint.nlp.barrier.layer import layer_barrier as layer_barrier
    from bipoint.nlp.blending.design import blend as blend
    from bipoint.nlp.blending.repair import repair_blend as repair_blend
    from bipoint.nlp.chains.algorithms import list_algorithms as list_algorithms
    from bipoint.nlp.chains.cover import generate_chains as generate_chains
    from bipoint.nlp.chains.diagnose import check_chains as check_chains
    from bipoint.nlp.chains.prune import prune_chains as prune_chains
    from bipoint.nlp.chains.table import show_chains as show_chains
    from bipoint.proving.blend_loop import prove_blend as prove_blend
    from bipoint.proving.request import verify as verify
    from bipoint.recheck.run import check as check
    from bipoint.recheck.run import check_files as check_files
    from bipoint.report.page import write_report as write_report
    from bipoint.report.tuning_plot import plot_tuning as plot_tuning
    from bipoint.report.worst_plot import plot_worst as plot_worst
    from bipoint.rounding.solve import round_distances as round_distances
    from bipoint.rounding.solve import round_file as round_file
    from bipoint.rounding.solve import round_points as round_points

_HOMES = {
    "InputError": "model.errors",
    "verify": "proving.request",
    "check": "recheck.run",
    "check_files": "recheck.run",
    "blend": "nlp.blending.design",
    "repair_blend": "nlp.blending.repair",
    "prove_blend": "proving.blend_loop",
    "value": "estimating.value",
    "worst": "estimating.worst",
    "tune": "estimating.tune",
    "generate_chains": "nlp.chains.cover",
    "prune_chains": "nlp.chains.prune",
    "check_chains": "nlp.chains.diagnose",
    "show_chains": "nlp.chains.table",
    "list_algorithms": "nlp.chains.algorithms",
    "plot_tuning": "report.tuning_plot",
    "plot_worst": "report.worst_plot",
    "write_report": "report.page",
    "round_distances": "rounding.solve",
    "round_points": "rounding.solve",
    "round_file": "rounding.solve",
    "hierarchy_barrier": "nlp.barrier.hierarchy",
    "layer_barrier": "nlp.barrier.layer",
    "framework_barrier": "nlp.barrier.framework",
    "golden_barrier": "nlp.barrier.golden",
    "first_layer_barrier": "nlp.barrier.first_layer",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'bipoint' has no attribute {name!r}")
    found = getattr(import_module(f"bipoint.{_HOMES[name]}"), name)
    if isinstance(found, FunctionType):
        from bipoint.workers.blas import one_blas_thread

        found = one_blas_thread()(found)
        # Pickle looks a function up by its module and name, and must find this very one.
        found.__module__, found.__qualname__ = __name__, name
    return globals().setdefault(name, found)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
