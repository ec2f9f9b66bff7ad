"""The whole algorithm: find a bi-point solution, run ALG_m and SR on it, and return the best."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from random import Random
from typing import Any, TypedDict, Unpack

from numpy.typing import ArrayLike

from bipoint.files.blend_design import Design
from bipoint.files.blend_files import load_blend
from bipoint.files.caller import warn_caller
from bipoint.files.chain_files import ChainSet, load_program
from bipoint.files.published import chosen_g
from bipoint.files.scheme_files import load_schemes
from bipoint.files.typed import FilePath, Number, Numbers, exact
from bipoint.model.errors import InputError, quoted, require
from bipoint.model.numbers import format_rational
from bipoint.model.program import Program
from bipoint.model.sets import set_name
from bipoint.rounding import DEFAULT_EPSILON, DEFAULT_G
from bipoint.rounding.algorithms import existing_algorithms
from bipoint.rounding.bipoint_solution import BiPoint, bipoint_of, filled, search_price
from bipoint.rounding.client_types import client_types, part_distances
from bipoint.rounding.formats import titles
from bipoint.rounding.formats.entries import listed
from bipoint.rounding.formats.reading import read_instance
from bipoint.rounding.formats.request import Column, Columns, Loaded
from bipoint.rounding.frames import Labels, is_pandas, read_frame
from bipoint.rounding.instance import Floats, Instance, Name, from_degrees, from_distances, from_points
from bipoint.rounding.metric import check_metric
from bipoint.rounding.partition import (
    Partition,
    build_partition,
    class_distances,
    find_backups,
    part_partition,
    weighted_distances,
)
from bipoint.rounding.result import Outcome, PartPoint, ProvedRun, Reading, Rounding, SchemeRun
from bipoint.rounding.schemes import published_bound, run_schemes
from bipoint.rounding.star_rounding import build_stars, fractional_limit, round_stars, star_bound
from bipoint.rounding.theorem.run import Theorem

Facilities = str | Iterable[Hashable]
Weights = ArrayLike | Mapping[Any, float] | Column


class Options(TypedDict, total=False):
    """The keywords that the three public functions share; `round_distances` explains them."""

    f1: Facilities | None
    f2: Facilities | None
    g: Numbers | None
    m: int | None
    chains: ChainSet
    blend: FilePath | None
    schemes: FilePath | None
    epsilon: Number
    seed: int
    allow_extra: bool


def round_distances(
    distances: ArrayLike,
    k: int,
    *,
    weights: Weights | None = None,
    columns: Columns | None = None,
    names: Column | None = None,
    **options: Unpack[Options],
) -> Rounding:
    """Choose k columns (facilities, numbered from 0) of a table with a row for each client.

    Args:
        distances: An array, or a pandas table, which means what its CSV would. The result then has `labels`.
            Its durations count in seconds, and those of an array in the finest of their units.
        k: The number of facilities to open.
        weights: A number for each client. With a pandas table it may be a column's title, and a Series or a
            dictionary is matched by label.
        columns: The titles of a pandas table's facilities; its other columns are ignored.
        names: The title of the column that names a pandas table's rows.
        options: Any of the following.
        f1: The smaller set of a bi-point solution. By default the greedy finds both sets.
        f2: The larger set.
        g: The inner breakpoints.
        m: In place of `g`: the best published breakpoints for this many bands. The default is 3.
        chains: The algorithms to run, as for `verify`.
        blend: In place of `g`, `m` and `chains`: a published blend's name or a blend file. Every part runs.
        schemes: A scheme file, or a published one's name. The schemes for the instance's b run too, on their
            own breakpoints and within k facilities. So does the theorem's algorithm, as `schemes.proved`.
        epsilon: The loss allowed to SR. The theorem's algorithm takes t = ⌈1/epsilon⌉.
        seed: Fixes the random choices.
        allow_extra: Whether SR and the theorem's algorithm may win with more than k facilities.

    >>> round_distances([[0, 1, 9], [1, 0, 8], [9, 8, 0]], 2, weights=[3, 1, 1]).facilities
    (0, 2)
    """
    return _settings(**options).run(k, *_of_table(distances, "distances", columns, names, weights))


def round_points(
    points: ArrayLike,
    k: int,
    *,
    weights: Weights | None = None,
    latlon: bool | None = None,
    columns: Columns | None = None,
    names: Column | None = None,
    **options: Unpack[Options],
) -> Rounding:
    """Choose k of the points (rows, numbered from 0), each of which is a client too.

    Args:
        points: An array, or a pandas table, which means what its CSV would. The result then has `labels`.
        k: The number of facilities to open.
        weights: As for `round_distances`.
        latlon: Whether a row is a latitude and a longitude in degrees, and distances are great circles in
            kilometres. By default distances are Euclidean, unless a pandas table's titles say so.
        columns: The titles of a pandas table's coordinates; its other columns are ignored.
        names: The title of the column that names a pandas table's rows.
        options: As for `round_distances`.
    """
    if latlon is None and is_pandas(points):
        chosen = listed(points if columns is None else columns, "columns")  # type: ignore[arg-type]
        latlon = titles.in_degrees(chosen)
    format = "latlon" if latlon else "points"
    return _settings(**options).run(k, *_of_table(points, format, columns, names, weights))


def round_file(
    path: FilePath,
    k: int | None = None,
    *,
    format: str = "auto",
    columns: Columns | None = None,
    names: Column | None = None,
    weights: Column | None = None,
    header: bool | None = None,
    skip: Column | Columns | None = None,
    encoding: str | None = None,
    **options: Unpack[Options],
) -> Rounding:
    """Solve a file, and say in the result's `reading` how it was understood.

    `bipoint round --help` has the rules for reading.

    Args:
        path: The file. Facilities are named as it names them, or else numbered from 1.
        k: The number of facilities to open. A pmed file brings its own.
        format: `points`, `latlon`, `distances`, `long`, `edges`, `condensed`, `pmed`, `tsplib`, or `auto`.
        columns: The coordinates, the facilities, or the ends and the distance of a pair. A column goes by its
            title, or by its position from 1.
        names: The column that names the clients.
        weights: The column that weighs the clients.
        header: Whether the first line holds titles.
        skip: The numbers of lines to leave out, from 1.
        encoding: The code page of a file that is neither UTF-8 nor UTF-16.
        options: As for `round_distances`.
    """
    settings = _settings(**options)
    loaded = read_instance(
        path, format, encoding, columns=columns, names=names, weights=weights, header=header, skip=skip
    )
    if (k := loaded.k if k is None else k) is None:
        raise InputError(f"{path} does not say how many facilities to open: give --k")
    return settings.run(k, loaded)


def _of_table(
    table: ArrayLike, format: str, columns: Columns | None, names: Column | None, weights: Any
) -> tuple[Loaded, Labels | None]:
    if is_pandas(table):
        return read_frame(table, format, columns, names, weights)
    require(columns is None and names is None, "columns and names are for a pandas table, not for an array")
    from_rows = from_degrees if format == "latlon" else from_points
    instance = from_distances(table, weights) if format == "distances" else from_rows(table, weights)
    return Loaded(
        instance, Reading.of(format, instance, weights=None if weights is None else "weights")
    ), None


@dataclass(frozen=True)
class _Settings:
    """`programs` holds one program, or one for each part of a `blend`."""

    own_sets: tuple[Facilities, Facilities] | None
    programs: Sequence[Program]
    blend: Design | None
    theorem: Theorem | None
    epsilon: float
    seed: int
    allow_extra: bool

    def run(self, k: int, loaded: Loaded, labels: Labels | None = None) -> Rounding:
        instance, notes = loaded.instance, loaded.notes
        names = list(labels) if labels else instance.facility_names
        bipoint = self._bipoint(instance, k, names, labels)
        k, random = bipoint.k, Random(self.seed)
        metric, doubt = check_metric(instance, bipoint.f1 + bipoint.f2)

        def named(facilities: list[int]) -> tuple[Name, ...]:
            return tuple(names[facility] for facility in facilities)

        def outcome(name: str, drawn: list[int], bound: float, in_nlp: bool) -> Outcome:
            # A facility of both F1 and F2 can be drawn twice, which frees a place.
            opened = filled(drawn, k, bipoint.f2)
            return Outcome(name, named(opened), instance.cost(opened), bound, in_nlp)

        runs, points = [], []
        for index, (program, partition, totals) in enumerate(self._partitions(instance, bipoint)):
            part = self.blend.numbers[index] if self.blend else None
            for one in existing_algorithms(program, partition.sizes, k):
                bound = one.bound(program.g, totals, program.both_ends)
                run = outcome(str(one), one.draw(partition, random), bound, one.in_nlp)
                runs.append(replace(run, name=f"part {part}: {one}", part=part) if self.blend else run)
            sizes = dict(sorted((set_name(at), size) for at, size in enumerate(partition.sizes)))
            weight = float(self.blend.parts[index].weight) if self.blend else 1.0
            points.append(
                PartPoint(tuple(map(format_rational, program.g)), weight, partition.gamma, sizes, part)
            )
        runs.sort(key=lambda run: run.cost)
        point = next(point for point in points if point.number == runs[0].part)
        # The NLP assumes D_2 ≤ D_1, on the grounds that F1 alone is good enough otherwise.
        if bipoint.d2 > bipoint.d1:
            runs.append(outcome("F1", bipoint.f1, bipoint.d1, in_nlp=False))
            runs.sort(key=lambda run: run.cost)
        t = fractional_limit(self.epsilon)
        drawn = round_stars(build_stars(instance, bipoint), bipoint.b, t, random)
        star = outcome("SR", drawn, star_bound(bipoint.b, self.epsilon, bipoint.d1, bipoint.d2), in_nlp=True)
        entrants: list[Outcome | SchemeRun | ProvedRun] = [runs[0], star]
        # The coins come last, so that the other runs are the same with schemes as without.
        schemes = run_schemes(instance, bipoint, self.theorem, names, random) if self.theorem else None
        if schemes and schemes.runs:
            entrants.append(replace(schemes.runs[0], name=f"scheme {schemes.runs[0].name}"))
        if schemes and schemes.proved:
            entrants.append(replace(schemes.proved, name=f"scheme {schemes.proved.name} (theorem)"))
        allowed = [run for run in entrants if self.allow_extra or len(run.facilities) <= k]
        best = min(allowed, key=lambda run: run.cost)
        messages = (*notes, doubt) if doubt else notes
        for message in messages:
            warn_caller(message)
        return Rounding(
            facilities=best.facilities,
            cost=best.cost,
            algorithm=best.name,
            k=k,
            bipoint_cost=bipoint.cost,
            f1=named(bipoint.f1),
            f2=named(bipoint.f2),
            f1_cost=bipoint.d1,
            f2_cost=bipoint.d2,
            g=point.g,
            b=float(bipoint.b),
            gamma=point.gamma,
            set_sizes=point.set_sizes,
            algorithms=tuple(runs),
            star=star,
            star_limit=k + 2 * t,
            epsilon=self.epsilon,
            seed=self.seed,
            metric=metric,
            warnings=messages,
            reading=loaded.reading,
            labels=tuple(labels[int(position)] for position in best.facilities) if labels else None,
            parts=tuple(points) if self.blend else None,
            schemes=schemes,
        )

    def _partitions(
        self, instance: Instance, bipoint: BiPoint
    ) -> Iterator[tuple[Program, Partition, Floats]]:
        """Each program, with its partition and the instance's values of its variables D."""
        if self.blend is None:
            partition = build_partition(instance, bipoint, self.programs[0].g)
            yield self.programs[0], partition, class_distances(instance, bipoint, partition)
            return
        backups = find_backups(instance, bipoint)
        types, distances = client_types(instance, backups), weighted_distances(instance, bipoint)
        for program in self.programs:
            yield program, part_partition(backups, program.g), part_distances(types, distances, program.g)

    def _bipoint(self, instance: Instance, k: int, names: Sequence[Name], labels: Labels | None) -> BiPoint:
        require(
            _is_integer(k) and 1 <= k <= len(names),
            f"k must be a whole number from 1 to {len(names)}, the number of facilities, not {k!r}",
        )
        if self.own_sets is None:
            return search_price(instance, int(k))
        f1, f2 = listed(self.own_sets[0], "F1"), listed(self.own_sets[1], "F2")
        # A pandas table's facilities go by position, or failing that by label.
        if labels and not {*f1, *f2} <= set(map(str, names)):
            names = listed(labels.values(), "the labels")
        return bipoint_of(instance, int(k), _look_up(f1, names, "F1"), _look_up(f2, names, "F2"))


def _settings(
    f1: Facilities | None = None,
    f2: Facilities | None = None,
    g: Numbers | None = None,
    m: int | None = None,
    chains: ChainSet = "all",
    blend: FilePath | None = None,
    schemes: FilePath | None = None,
    epsilon: Number = DEFAULT_EPSILON,
    seed: int = 0,
    allow_extra: bool = False,
) -> _Settings:
    require((f1 is None) == (f2 is None), "give both F1 and F2, or neither")
    exact_loss = exact(epsilon, "epsilon")
    loss = float(exact_loss)
    require(loss > 0, "epsilon must be positive")
    require(_is_integer(seed) and seed >= 0, f"the seed must be a whole number from 0 up, not {seed!r}")
    own_sets = None if f1 is None or f2 is None else (f1, f2)
    t = int((1 / exact_loss).ceil())
    theorem = None if schemes is None else Theorem(load_schemes(schemes), published_bound(schemes), t)
    if blend is None:
        program = load_program(DEFAULT_G if g is None and m is None else chosen_g(g, m), chains)
        return _Settings(own_sets, [program], None, theorem, loss, int(seed), allow_extra)
    for flag, given in (("--g", g is not None), ("--m", m is not None), ("--chains", chains != "all")):
        require(
            not given, f"--blend cannot go with {flag}: each part runs all algorithms on its own breakpoints"
        )
    design = load_blend(blend)
    programs = [part.claim.program for part in design.parts]
    return _Settings(own_sets, programs, design, theorem, loss, int(seed), allow_extra)


def _is_integer(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _look_up(facilities: list[str], names: Sequence[Name], label: str) -> set[int]:
    position = {str(name): index for index, name in enumerate(names)}
    found: set[int] = set()
    for name in facilities:
        require(
            name in position,
            f"{label}: there is no facility {quoted(name)}; the names run from {names[0]} to {names[-1]}",
        )
        require(position[name] not in found, f"{label} names facility {quoted(name)} twice")
        found.add(position[name])
    return found
