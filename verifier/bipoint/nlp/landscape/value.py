"""`value`: the NLP at one point."""

from dataclasses import dataclass

from bipoint.files.chain_files import ChainSet, load_program
from bipoint.files.display import readable
from bipoint.files.published import chosen_g
from bipoint.files.typed import Number, Numbers, exact, exact_list, weight_of, weight_text
from bipoint.model.errors import require
from bipoint.model.numbers import format_rational
from bipoint.nlp.landscape.instance import Binding, Instance, binding_at, labelled
from bipoint.nlp.landscape.objective import weight_at
from bipoint.nlp.landscape.point import solve_point
from bipoint.nlp.landscape.tables import tables_of

_MAX_GAMMA = 10**9


@readable
@dataclass(frozen=True)
class ValueResult:
    """Floating-point estimates. `distances` is the hardest D, in the order of the certificate format.

    `instance` has the same entries by name. `value` is V, times W0 + W1·b if there is a `weight`. `g` and
    `weight` are exact.
    """

    value: float
    binding: tuple[Binding, ...]
    distances: tuple[float, ...]
    g: tuple[str, ...] = ()
    weight: tuple[str, str] | None = None
    instance: Instance | None = None


def value(
    g: Numbers | None,
    b: Number,
    gamma: Numbers = (),
    chains: ChainSet = "all",
    *,
    m: int | None = None,
    weight: Numbers | None = None,
) -> ValueResult:
    """`bipoint.value` for one partition: V(b, γ_A2 … γ_Am), the LP that is left once the point is fixed."""
    program, objective = load_program(chosen_g(g, m), chains), weight_of(weight)
    share, sizes = exact(b, "b"), exact_list(gamma, "gamma")
    require(0 <= share <= 1, "b must lie between 0 and 1")
    require(len(sizes) == program.m - 1, f"gamma needs {program.m - 1} value(s), as g has, not {len(sizes)}")
    require(all(0 <= size <= _MAX_GAMMA for size in sizes), f"gamma must lie between 0 and {_MAX_GAMMA:.0e}")
    tables, point = tables_of(program), [float(share), *map(float, sizes)]
    found = solve_point(tables, point)
    return ValueResult(
        value=weight_at(objective, float(share)) * found.value,
        binding=binding_at(tables, found),
        distances=tuple(found.distances.tolist()),
        g=tuple(map(format_rational, program.g)),
        weight=weight_text(objective),
        instance=labelled(tables, point, found.distances),
    )
