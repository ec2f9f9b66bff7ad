"""What a run of the rounding algorithms returns."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, Self

from bipoint.files.display import readable
from bipoint.rounding.instance import Instance, Name

_DISTANCES = {
    "points": "Euclidean",
    "latlon": "great circles in km",
    "pmed": "shortest paths",
    "edges": "shortest paths",
}


@readable
@dataclass(frozen=True)
class Reading:
    """How the input was understood. A column goes by its title, or else as `column N`, counted from 1.

    `columns` holds the coordinates (the latitude first), the facilities, or a long table's client, facility
    and distance. `distance` says how distances are measured, and `header` is the line of the titles.
    """

    format: str
    clients: int
    facilities: int
    distance: str
    columns: tuple[str, ...] = ()
    names: str | None = None
    weights: str | None = None
    ignored: tuple[str, ...] = ()
    header: int | None = None

    @classmethod
    def of(cls, format: str, instance: Instance, distance: str | None = None, **parts: Any) -> Self:
        facilities, clients = instance.distances.shape
        return cls(format, clients, facilities, distance or _DISTANCES.get(format, "as given"), **parts)


@readable
@dataclass(frozen=True)
class Outcome:
    """One run of one algorithm. `bound` is the model's bound on its expected cost, which a run may exceed.

    `in_nlp` says whether the algorithm is a constraint of the program that `verify` bounds. `part` is the
    part of a blend that it belongs to, by its number in the blend file.
    """

    name: str
    facilities: tuple[Name, ...]
    cost: float
    bound: float
    in_nlp: bool
    part: int | None = None


@readable
@dataclass(frozen=True)
class PartPoint:
    """One part of a blend, and the point of its NLP that the instance gives."""

    g: tuple[str, ...]
    weight: float
    gamma: tuple[float, ...] | None
    set_sizes: dict[str, int]
    number: int | None = None


@readable
@dataclass(frozen=True)
class SchemeRun:
    """The cheapest of a scheme's `draws`, which has exactly k facilities."""

    name: str
    facilities: tuple[Name, ...]
    cost: float
    draws: int


@readable
@dataclass(frozen=True)
class ProvedRun:
    """The run of the theorem's algorithm, which is deterministic. Its figures are floating-point estimates.

    Attributes:
        name: The scheme whose best policy has the least `bound` Φ on its cost. The theorem needs no scheme if
            |F1| = 1 or the bi-point cost N is 0; the name then says what was opened.
        limit: k + c·t, the most `facilities` that it may open, where t = ⌈1/ε⌉ and c = ⌈2 + 2T/σ⌉. Here σ is
            the least x(1 − x)² of the file's coins x; with no coin, c = 2.
        cost_limit: (T + 1/t)·N, the most that it may `cost` in a metric.
        factor: T. If `published`, it is the bound of the published scheme file. Otherwise it is this
            instance's Φ/N, rounded up and at least 1, and says nothing of other instances.
        steps: How many pair steps fixed the coins. A forced scheme has none.
    """

    name: str
    bound: float
    facilities: tuple[Name, ...]
    cost: float
    limit: int
    cost_limit: float
    factor: str
    published: bool
    c: int
    t: int
    steps: int


@readable
@dataclass(frozen=True)
class SchemeRuns:
    """The `runs`, cheapest first, of the scheme file's `range` that holds b, on its breakpoints `g`.

    `range` is None if none holds b. `skipped` names the schemes whose forced sets hold more than k.
    `proved` is the run of the theorem's algorithm, or None if no scheme of the range has a count within k.
    """

    range: tuple[str, str] | None = None
    g: tuple[str, ...] = ()
    runs: tuple[SchemeRun, ...] = ()
    skipped: tuple[str, ...] = ()
    proved: ProvedRun | None = None


@readable
@dataclass(frozen=True)
class Rounding:
    """The best solution, which `algorithm` found, and how it came about. Costs are floating-point estimates.

    Attributes:
        labels: A pandas table's labels for `facilities`, which are positions.
        bipoint_cost: The bi-point solution's cost. Its sets `f1` and `f2` cost `f1_cost` and `f2_cost`.
        b: With `gamma`, the instance's point in the NLP. If |F1| = |F2|, it is 0 or 1, whichever is cheaper.
        gamma: γ_A2 … γ_Am, or None if |F1| = |F2|. `set_sizes` gives the size of each set.
        parts: A blend's parts. `g`, `gamma` and `set_sizes` are then those of the part with the cheapest run.
        algorithms: The runs with exactly k facilities, cheapest first. With all chains they include the rest
            of the paper's ALG_m, and F1 itself joins them if it costs less than F2.
        star: The run of SR, which opens at most `star_limit` facilities.
        schemes: What a scheme file gave, if there was one. Its runs compete with `algorithms`, and its
            `proved` run does as SR does: with more than k facilities it wins only by `allow_extra`.
        metric: Whether the distances are a metric, or None if the table was too large to check in full.
        warnings: The warnings given. `reading` says how the input was understood.
    """

    facilities: tuple[Name, ...]
    cost: float
    algorithm: str
    k: int
    bipoint_cost: float
    f1: tuple[Name, ...]
    f2: tuple[Name, ...]
    f1_cost: float
    f2_cost: float
    g: tuple[str, ...]
    b: float
    gamma: tuple[float, ...] | None
    set_sizes: dict[str, int]
    algorithms: tuple[Outcome, ...]
    star: Outcome
    star_limit: int
    epsilon: float
    seed: int
    metric: bool | None
    warnings: tuple[str, ...]
    # One instance gives equal results in whatever form it came.
    reading: Reading = field(compare=False)
    labels: tuple[Hashable, ...] | None = field(default=None, compare=False)
    parts: tuple[PartPoint, ...] | None = None
    schemes: SchemeRuns | None = None
