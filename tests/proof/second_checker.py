"""A second checker, written from docs/certificate-format.md and sharing no code with the package.

It is plain and slow on purpose: Python fractions, corners found by trying every subset of a cell's planes,
and quadratics evaluated point by point. It reads clean text and leaves out the limits on size.
The formulas of schemes are in `second_mixture.py`.

    python tests/proof/second_checker.py FILE [EVERY]     checks every leaf, or one in EVERY
"""

import gzip
import re
import sys
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import combinations, islice, pairwise, product
from math import gcd
from pathlib import Path
from typing import NamedTuple

if __package__:
    from proof import second_mixture as mixture
else:
    import second_mixture as mixture

dot = mixture.dot


class Rejected(Exception):
    line = None


def need(condition, reason):
    if not condition:
        raise Rejected(reason)


def integers(text):
    need(all(re.fullmatch(r"-?[0-9]+", word) for word in text.split()), "not an integer")
    return [int(word) for word in text.split()]


def rationals(text):
    pattern = r"[-+]?([0-9]+/0*[1-9][0-9]*|([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]{1,2})?)"
    need(all(re.fullmatch(pattern, word) for word in text.split()), "not a rational")
    return [Fraction(word) for word in text.split()]


# Definitions


class Claim(NamedTuple):
    g: tuple  # g_0 ... g_m
    bound: Fraction
    edges: frozenset
    weight: tuple = (1, 0)
    spans: bool = False
    allowances: tuple = ()  # only a part of a blend has them

    def bound_on(self, b0, b1):
        return self.bound / max(dot(self.weight, (1, b)) for b in (b0, b1))

    def bounds_on(self, b0, b1):
        """The a_i of a cell."""
        return self.allowances or [self.bound_on(b0, b1)] * (4 * self.m**2)

    @property
    def is_part(self):
        return bool(self.allowances)

    @property
    def m(self):
        return len(self.g) - 1


def number(letter, t):
    return 3 * (t - 1) + "abc".index(letter)


def holds(family, letter, t):
    return family >> number(letter, t) & 1


def valid(family, m):
    return holds(family, "a", 1) != holds(family, "b", 1) and all(
        holds(family, "a", t)
        or all(holds(family, "b", s) for s in range(1, t + 1))
        or all(holds(family, "c", s) for s in range(t, m + 1))
        for t in range(2, m + 1)
    )


@cache
def every_edge(m):
    return frozenset(
        (family, added)
        for family, added in product(range(8**m), range(3 * m))
        if not family >> added & 1 and valid(family, m) and valid(family | 1 << added, m)
    )


def chain_edges(line, m):
    numbers = {f"{letter}{t}": number(letter, t) for letter in "abc" for t in range(1, m + 1)}
    need(line.count(":") == 1, "a chain has one colon")
    start, added = (part.split() for part in line.split(":"))
    need(set(start + added) <= set(numbers), "unknown set")
    need(len(set(start + added)) == len(start + added), "a set is named twice")
    need("a1" not in added and "b1" not in added, "adds A1 or B1")
    family = sum(1 << numbers[name] for name in start)
    need(valid(family, m), "invalid start")
    need(all(sum(holds(family, z, t) for z in "abc") <= 1 for t in range(1, m + 1)), "large start")
    edges = set()
    for name in added:
        edges.add((family, numbers[name]))
        family |= 1 << numbers[name]
    need(holds(family, "c", 1), "the end lacks C1")
    need(all(sum(holds(family, z, t) for z in "abc") >= 2 for t in range(1, m + 1)), "small end")
    return edges


def tail(point, t):
    """Σ_t at a corner or a point (z, b, γ_2 ... γ_m)."""
    return sum(point[t:])


def regime_at(point):
    return max([1] + [t for t in range(2, len(point)) if tail(point, t) >= point[0]])


def size(which, point, regime):
    t = which // 3 + 1
    if which % 3 < 2:
        return 0 if t == 1 else point[t]
    if t == regime:
        return point[0] - tail(point, t + 1)
    return point[t] if t > regime else 0


def room(family, point, regime):
    opened = [which for which in range(family.bit_length()) if family >> which & 1]
    return point[1] + tail(point, 2) - sum(size(which, point, regime) for which in opened)


def class_ends(z, x, is_part):
    """The t for which (Z, x, y) has a class with h = g_t."""
    if is_part and (z, x) != ("b", 1):
        return x - 1, x
    return (x,) if z == "c" else (x - 1,)


@cache
def variables(m, is_part=False):
    """(Z, x, y, t, k) for D_k of each class, in order. The class has h = g_t."""
    classes = product("bc", range(1, m + 1), range(1, m + 1))
    return [(z, x, y, t, k) for z, x, y in classes for t in class_ends(z, x, is_part) for k in (1, 2)]


def live(m, regime, is_part=False):
    return [(i, k) for i, (z, _, y, _, k) in enumerate(variables(m, is_part)) if z == "b" or y >= regime]


def bipoint_cost(k, b):
    return 1 - b if k == 1 else b


def sign(k):
    return 1 if k == 1 else -1


def cost(g, p, q, g_for_b=None, is_part=False):
    vector, g_for_b = [], g_for_b or g
    for z, x, y, t, k in variables(len(g) - 1, is_part):
        u = max(q[number("b", s)] for s in range(1, x + 1))
        if z == "c":
            f = g[t] + (1 - g[t]) * u
        elif x == 1:
            f = 1
        elif y <= x:
            f = 1 / g_for_b[t]
        else:
            f = 1 + (1 / g_for_b[t] - 1) * u
        e = q[number(z, y)] * q[number("a", x)] * f
        vector.append((q if k == 1 else p)[number(z, y)] + e)
    return vector


def indicator(family, m):
    p = [family >> which & 1 for which in range(3 * m)]
    return p, [1 - x for x in p]


@lru_cache(maxsize=1 << 15)
def family_cost(g, family, g_for_b=None, is_part=False):
    return cost(g, *indicator(family, len(g) - 1), g_for_b, is_part)


# Cells: tuples of the integer forms that are ≥ 0 on them


def determinant(rows):
    if not rows:
        return 1
    return sum(
        (-1) ** j * entry * determinant([row[:j] + row[j + 1 :] for row in rows[1:]])
        for j, entry in enumerate(rows[0])
        if entry
    )


def root(m):
    unit = [tuple(int(i == j) for j in range(m + 1)) for i in range(m + 1)]
    return ((1, -1) + (0,) * (m - 1), *unit[1:])


def simplex(m):
    """g_(t−1) ≤ g_t for t = 1 ... m, as forms in (1, g_1 ... g_(m−1))."""
    g = [[0] * m, *([int(i == t) for i in range(m)] for t in [*range(1, m), 0])]
    return tuple(tuple(y - x for x, y in zip(g[t - 1], g[t], strict=True)) for t in range(1, m + 1))


@cache
def corners(cell):
    """The cell's corners as primitive integer vectors, sorted: wherever m of its planes meet within it."""
    found = set()
    width = len(cell[0])
    for planes in combinations(cell, width - 1):
        ray = [(-1) ** j * determinant([row[:j] + row[j + 1 :] for row in planes]) for j in range(width)]
        for scale in (gcd(*ray), -gcd(*ray)) if any(ray) else ():
            candidate = tuple(entry // scale for entry in ray)
            if all(dot(form, candidate) >= 0 for form in cell):
                found.add(candidate)
    return sorted(found)


def both_signs(values):
    return min(values) < 0 < max(values)


@cache
def halves(cell, form):
    need(len(form) == len(cell[0]), "wrong length")
    need(both_signs([dot(form, corner) for corner in corners(cell)]), "the plane misses the cell")
    # A plane through fewer than m corners is no facet, and only slows the enumeration.
    kept = [plane for plane in cell if sum(dot(plane, c) == 0 for c in corners(cell)) >= len(form) - 1]
    return (*kept, tuple(-entry for entry in form)), (*kept, form)


def vertices(cell):
    return [tuple(Fraction(entry, corner[0]) for entry in corner) for corner in corners(cell) if corner[0]]


def regime_of(cell):
    for t in range(2, len(cell[0])):
        need(not both_signs([tail(c, t) - c[0] for c in corners(cell)]), "across regimes")
    return regime_at([sum(column) for column in zip(*corners(cell), strict=True)])


def pairs(cell):
    """Index pairs (u, v) into the sorted corners of a bounded cell."""
    tight = [{plane for plane in cell if dot(plane, corner) == 0} for corner in corners(cell)]
    indices = range(len(tight))
    return [
        (u, v)
        for u, v in product(indices, repeat=2)
        if u == min(w for w in indices if tight[u] & tight[v] <= tight[w])
    ]


# Leaves


def share(xs, ys):
    return max([0] + [Fraction(x, x + max(y, 0)) for x, y in zip(xs, ys, strict=True) if x > 0])


def interval_excesses(claim, cell, text):
    """Check rules 1 to 3, and yield the left side less the right side of each inequality of rule 4."""
    head, *terms = map(integers, text.split(";"))
    need(len(head) == (3 if claim.is_part else 2) and all(len(term) >= 3 for term in terms), "wrong length")
    w_sr, *w_ds = head
    weights = [term[0] for term in terms]
    total = w_sr + sum(weights)
    need(min(head + weights) >= 0 and total > 0, "bad weights")
    regime = regime_of(cell)

    def rooms(family):
        return [room(family, corner, regime) for corner in corners(cell)]

    costs = []
    for _, first, *added in terms:
        family = first
        p, q = indicator(first, claim.m)
        for which in added:
            need((family, which) in claim.edges, "not an edge of the claim")
            xs, family = rooms(family), family | 1 << which
            ys = [-value for value in rooms(family)]
            p[which], q[which] = share(xs, ys), share(ys, xs)
        need(min(rooms(first)) >= 0 >= max(rooms(family)), "the stretch does not span the cell")
        costs.append(cost(claim.g, p, q, is_part=claim.is_part))
    b0, b1 = min(v[1] for v in vertices(cell)), max(v[1] for v in vertices(cell))
    bounds = claim.bounds_on(b0, b1)
    for b, w_d in zip((b0, b1) if claim.is_part else (b1,), w_ds, strict=True):
        for i, k in live(claim.m, regime, claim.is_part):
            delta = 2 * b1 * (1 - b0) if k == 2 else 0
            left = dot(weights, [vector[i] for vector in costs]) + w_sr * delta + w_d * sign(k)
            yield left - (bounds[i] * total - w_sr) * bipoint_cost(k, b)


def ends(claim, family, *group):
    """S and S' of an edge or a span."""
    if len(group) == 1:
        need((family, *group) in claim.edges, "not an edge of the claim")
    else:
        need(claim.spans, "a span is not allowed here")
        need(0 <= family < 8**claim.m and valid(family, claim.m), "a span's family is invalid")
        need(len(set(group)) == len(group), "a span repeats a set")
        need(all(2 <= which < 3 * claim.m and not family >> which & 1 for which in group), "a bad group")
        need([which % 3 for which in group].count(1) <= 1, "a span has two B's")
    return family, family + sum(1 << which for which in group)


def polar_values(claim, cell, text):
    """Check rules 1 to 3, and yield P(u, v) for each pair and, within it, for P_0 and each live P_i."""
    m = claim.m
    head, *terms = map(integers, text.split(";"))
    need(len(head) == 3 * (m + 1) and all(len(term) >= m + 3 for term in terms), "wrong length")
    need(all(corner[0] for corner in corners(cell)), "unbounded")
    regime, points = regime_of(cell), vertices(cell)
    box = [(min(column), max(column)) for column in zip(*points, strict=True)]
    b0, b1 = box[1]
    beta, bounds = (b0 + b1) / 2, claim.bounds_on(b0, b1)
    price = partial(family_cost, claim.g, is_part=claim.is_part)
    forms = [head[j * (m + 1) : (j + 1) * (m + 1)] for j in range(3)] + [term[-m - 1 :] for term in terms]

    def multipliers(point):
        local = [(2 * x - lo - hi) / (hi - lo) for x, (lo, hi) in zip(point[1:], box[1:], strict=True)]
        return [dot(form, [1, *local]) for form in forms]

    need(all(min(multipliers(point)) >= 0 for point in points), "negative multiplier")
    steps = [ends(claim, *term[: -m - 1]) for term in terms]
    for (small, large), point in product(steps, points):
        need(room(small, point, regime) >= 0 >= room(large, point, regime), "absent from part of the cell")

    def quadratics(point):
        b = point[1]
        w_sr, w_d, low, *weights = multipliers(point)
        total, mix = w_sr, []
        for w, (small, large) in zip(weights, steps, strict=True):
            before, after = room(small, point, regime), room(large, point, regime)
            total += w * (before - after)
            mix += [(w * before, price(large)), (-w * after, price(small))]
        values = [low - total]
        for i, k in live(m, regime, claim.is_part):
            least, tau = (1 - b1, 1 - b) if k == 1 else (b0, 2 * beta**2 + (3 - 4 * beta) * b)
            paid = sum(w * vector[i] for w, vector in mix if vector[i]) + w_sr * tau + w_d * sign(k)
            credit = least * total + (bipoint_cost(k, b) - least) * low
            values.append(paid - bounds[i] * credit)
        return values

    at_vertex = [quadratics(point) for point in points]
    for u, v in pairs(cell):
        middle = [(x + y) / 2 for x, y in zip(points[u], points[v], strict=True)]
        at_middle = at_vertex[u] if u == v else quadratics(middle)
        for between, left, right in zip(at_middle, at_vertex[u], at_vertex[v], strict=True):
            yield 2 * between - (left + right) / 2


@cache
def check_leaf(claim, cell, line):
    keyword, _, rest = line.partition(" ")
    if keyword == "interval":
        need(all(value <= 0 for value in interval_excesses(claim, cell, rest)), "an inequality fails")
    else:
        need(keyword == "polynomial", "unknown node")
        need(all(value < 0 for value in polar_values(claim, cell, rest)), "a polar form is not negative")


def instance(claim, point, distances, highs=None):
    """`highs` are the greatest breakpoints of a layer's leaf, whose claim holds the least."""
    m = claim.m
    need(len(point) == m and len(distances) == 4 * m * m, "wrong length")
    need(min(point) >= 0 and point[0] <= 1, "outside the domain")
    b, point = point[0], (1, *point)
    regime = regime_at(point)
    kinds = [k for *_, k in variables(m)]
    total = dot([bipoint_cost(k, b) for k in kinds], distances)
    need(min(distances) >= 0 and dot(map(sign, kinds), distances) >= 0 and total > 0, "bad distances")
    for (z, x, y, *_), distance in zip(variables(m), distances, strict=True):
        for which in (number("a", x), number(z, y)):
            need(which < 2 or size(which, point, regime) or not distance, "weight on an empty set")
    costs = [dot([1 - b if k == 1 else b * (3 - 2 * b) for k in kinds], distances)]

    @cache
    def price(family):
        return dot(family_cost(claim.g, family, highs), distances)

    for small, added in claim.edges:
        large = small | 1 << added
        before, after = room(small, point, regime), room(large, point, regime)
        if before >= 0 >= after:
            shut, opened = price(small), price(large)
            width = before - after
            costs.append((before * opened - after * shut) / width if width else min(shut, opened))
    if highs:
        costs += [price(s) for s in range(8**m) if valid(s, m) and room(s, point, regime) >= 0]
    need(min(costs) >= claim.bound_on(b, b) * total, "an algorithm is cheaper")


@cache
def check_layer_leaf(bound, cell, line):
    found = re.fullmatch(r"point ([^;]*); ?distances ([^;]*)", line)
    need(found, "not an instance")
    columns = list(zip(*vertices(cell), strict=True))[1:]
    lows, highs = ((0, *map(end, columns), 1) for end in (min, max))
    instance(Claim(lows, bound, every_edge(len(lows) - 1)), *map(rationals, found.groups()), highs)


# The glue of a blend


def band(g, piece):
    """The x for which (g_(x−1), g_x] holds the piece."""
    (x,) = (x for x in range(1, len(g)) if g[x - 1] <= piece[0] and piece[1] <= g[x])
    return x


def allowance(part, z, x, y, h, k):
    def at(t):
        return part.allowances[variables(part.m, is_part=True).index((z, x, y, t, k))]

    lo, hi = part.g[x - 1], part.g[x]
    if (z, x) == ("b", 1):
        return at(0)
    mix = (h - lo) / (hi - lo) if z == "c" else (1 / lo - 1 / h) / (1 / lo - 1 / hi)
    return (1 - mix) * at(x - 1) + mix * at(x)


def glue_sums(weights, parts):
    """Each sum that must be at most T, by (Z, the piece of h, h, the piece of h′, k)."""
    pieces = list(pairwise(sorted({point for part in parts for point in part.g})))
    bands = {piece: [band(part.g, piece) for part in parts] for piece in pieces}
    known = cache(lambda n, *place: weights[n] * allowance(parts[n], *place))
    return {
        (z, piece, h, other, k): sum(
            known(n, z, bands[piece][n], bands[other][n], h, k) for n in range(len(parts))
        )
        for z, piece, other, k in product("bc", pieces, pieces, (1, 2))
        for h in piece
    }


# Schemes


def price_halves(cell, text):
    if text == "b":
        middle = (cell.low + cell.high) / 2
        return cell._replace(high=middle), cell._replace(low=middle)
    form = tuple(integers(text))
    need(len(form) == len(cell.corners[0]), "wrong length")
    need(both_signs([dot(form, corner) for corner in cell.corners]), "the plane misses the cell")
    return mixture.below(cell, form), mixture.below(cell, tuple(-entry for entry in form))


def read_mixture(piece, cell, line):
    """Check rule 4, and return the terms at each end and the caps."""
    keyword, _, rest = line.partition(" ")
    need(keyword == "mixture", "unknown node")
    head, *rows = map(integers, rest.split(";"))
    scale, count = one(head), len(piece.schemes)
    need(scale > 0 and len(rows) >= 2 * count, "a bad scale, or too few terms")
    terms, caps = [], {}
    for scheme, row in zip(piece.schemes * 2, rows, strict=False):
        need(len(row) == 1 + len(mixture.listed(piece, scheme)), "wrong length")
        need(min(row) >= 0 and all(n <= scale for n in row[1:]), "a bad weight or chance")
        terms.append(mixture.term_of(piece, scheme, row[0], [Fraction(n, scale) for n in row[1:]]))
    for row in rows[2 * count :]:
        need(len(row) == 1 + count and min(row) >= 0, "a bad cap")
        a, form = row[0] - 1, row[1:]
        need(max(caps, default=-1) < a < count, "a cap of the wrong scheme")
        need(all(dot(form, corner) <= corner[a] for corner in cell.corners), "a cap above its price")
        caps[a] = form
    both = terms[:count], terms[count:]
    low, high = (sum(term.weight for a, term in enumerate(end) if a not in caps) for end in both)
    need(low == high > 0, "bad sums of weights")
    return both, caps


@cache
def check_mixture(bound, piece, cell, line):
    leaf = piece, cell, *read_mixture(piece, cell, line)
    need(all(paid <= bound * credit for _, paid, credit in mixture.client_sums(*leaf)), "a client fails")
    need(all(value <= 0 for _, value in mixture.ray_sums(*leaf)), "a ray fails")


# The file


class Lines:
    def __init__(self, text):
        self.rest = [(n, line) for n, line in enumerate(text.lower().splitlines(), 1) if line.strip()][::-1]
        self.number = 0

    def take(self):
        need(self.rest, "the file ends early")
        self.number, line = self.rest.pop()
        return " ".join(line.split())

    def skip(self, line):
        """Take the next line if it is this one."""
        return bool(self.rest and self.rest[-1][1].strip() == line and self.take())

    def after(self, keyword):
        first, _, rest = self.take().partition(" ")
        need(first == keyword, f"expected {keyword}")
        return rest


def one(numbers):
    need(len(numbers) == 1, "one number")
    return numbers[0]


FIRST_VERSION = {"upper": 1, "lower": 1, "layer": 2, "blend": 3, "schemes": 4, "partial-schemes": 5}


def read_start(lines):
    version = one(integers(lines.after("bipoint-certificate")))
    need(version in (1, 2, 3, 4, 5), "unknown version")
    kind = lines.after("kind")
    need(kind in FIRST_VERSION and version >= FIRST_VERSION[kind], "unknown kind")
    return version, kind


def breakpoints(inner):
    g = (Fraction(0), *inner, Fraction(1))
    need(list(g) == sorted(set(g)), "bad breakpoints")
    return g


def read_claim(lines, version):
    g = breakpoints(rationals(lines.after("g")))
    bound, weight = one(rationals(lines.after("bound"))), (1, 0)
    if version >= 2 and lines.rest and lines.rest[-1][1].split()[0] == "weight":
        weight = tuple(rationals(lines.after("weight")))
        need(len(weight) == 2 and weight[0] > 0 and sum(weight) > 0, "bad weight")
    count, m = lines.after("chains"), len(g) - 1
    if count == "all":
        return Claim(g, bound, every_edge(m), weight, spans=version >= 2)
    need(len(integers(count)) == 1 and int(count) >= 0, "bad count of chains")
    edges = [chain_edges(lines.take(), m) for _ in range(int(count))]
    return Claim(g, bound, frozenset().union(*edges), weight)


def read_blend(lines):
    """The bound, the weights, and each part's claim."""
    bound, count = one(rationals(lines.after("bound"))), one(integers(lines.after("parts")))
    need(count >= 1, "no parts")
    weights, parts = [], []
    for _ in range(count):
        numbers = rationals(lines.after("part"))
        need(numbers and numbers[0] >= 0, "bad weight")
        g, m = breakpoints(numbers[1:]), len(numbers)
        allowances = tuple(rationals(lines.after("allowances")))
        need(len(allowances) == 8 * m * m - 2 * m and min(allowances) >= 0, "bad allowances")
        weights.append(numbers[0])
        parts.append(Claim(g, None, every_edge(m), spans=True, allowances=allowances))
    return bound, weights, parts


def read_scheme(text, m):
    if text.split()[:1] == ["coin"]:
        x = one(rationals(text.removeprefix("coin")))
        need(0 < x < 1, "a bad coin")
        return x
    sets = {f"{letter}{t}": (letter, t) for letter in "abc" for t in range(1, m + 1)}
    need(set(text.split()) <= set(sets), "unknown set")
    family = frozenset(sets[name] for name in text.split())
    need(len(family) == len(text.split()), "a set is named twice")
    need(mixture.has_backups(family, m), "a band has no backup")
    return family


def read_ranges(lines, version, kind):
    """The bound and the ranges."""
    bound, count = one(rationals(lines.after("bound"))), one(integers(lines.after("ranges")))
    need(count >= 1, "no ranges")
    pieces = []
    for _ in range(count):
        span = rationals(lines.after("range"))
        need(len(span) == 2 and 0 <= span[0] < span[1], "a bad range")
        need(
            span[0] == pieces[-1].high if pieces else span[0] == 0 or kind != "schemes", "a gap or an overlap"
        )
        piece = mixture.Range(*span, breakpoints(rationals(lines.after("g"))))
        size = one(integers(lines.after("schemes")))
        need(size >= 0, "bad count of schemes")
        if size:
            knots = breakpoints(rationals(lines.after("knots")))
            routes = version >= 5 and lines.skip("routes")
            schemes = tuple(read_scheme(lines.after("scheme"), len(piece.bands)) for _ in range(size))
            piece = piece._replace(knots=knots, schemes=schemes, routes=routes)
        pieces.append(piece)
    need(pieces[-1].high <= 1, "the ranges go past 1")
    whole = (pieces[0].low, pieces[-1].high) == (0, 1)
    need(whole == (kind == "schemes"), "the kind does not match the ranges")
    return bound, pieces


def tree_of_range(bound, piece):
    """The rule of its leaves, its root, and how a cell is split."""
    if piece.schemes:
        return partial(check_mixture, bound, piece), mixture.root(piece), price_halves
    m = len(piece.bands)
    cell = root(m)
    for b, side in ((piece.low, 1), (piece.high, 0)):
        if 0 < b < 1:
            cell = halves(cell, (-b.numerator, b.denominator) + (0,) * (m - 1))[side]
    return partial(check_leaf, Claim(piece.g, bound, every_edge(m), spans=True)), cell


def plane_halves(cell, text):
    return halves(cell, tuple(integers(text)))


def leaves(lines, whole, split=plane_halves):
    """Yield (cell, line) for each leaf of the tree."""
    waiting = [whole]
    while waiting:
        line = lines.take()
        if line.startswith("split "):
            waiting += reversed(split(waiting.pop(), line.removeprefix("split ")))
        else:
            yield waiting.pop(), line


def leaf_checks(lines):
    """Read and check all else in the file, and yield for each leaf the call that would check it."""
    version, kind = read_start(lines)
    if kind == "lower":
        claim, trees = read_claim(lines, version), []
        instance(claim, rationals(lines.after("point")), rationals(lines.after("distances")))
    elif kind == "upper":
        claim = read_claim(lines, version)
        trees = [(partial(check_leaf, claim), root(claim.m))]
    elif kind == "layer":
        m = one(integers(lines.after("m")))
        need(m >= 1, "no bands")
        trees = [(partial(check_layer_leaf, one(rationals(lines.after("bound")))), simplex(m))]
    elif kind in ("schemes", "partial-schemes"):
        bound, pieces = read_ranges(lines, version, kind)
        trees = [tree_of_range(bound, piece) for piece in pieces]
    else:
        bound, weights, parts = read_blend(lines)
        need(sum(weights) == 1, "the weights do not sum to 1")
        need(max(glue_sums(weights, parts).values()) <= bound, "the glue fails")
        trees = [(partial(check_leaf, part), root(part.m)) for part in parts]
    for rule, *tree in trees:
        for cell, line in leaves(lines, *tree):
            yield partial(rule, cell, line)
    need(lines.take() == "end" and not lines.rest, "no end, or more after it")


def check(text, every=1):
    """Return the number of leaves checked, or raise Rejected with the line that was being read."""
    lines, checked = Lines(text), 0
    try:
        for check_one in islice(leaf_checks(lines), 0, None, every):
            check_one()
            checked += 1
    except Rejected as error:
        error.line = lines.number
        raise
    return checked


if __name__ == "__main__":
    data = Path(sys.argv[1]).read_bytes()
    data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    print(check(data.decode("ascii"), *map(int, sys.argv[2:])), "leaves checked, no rule broken")
