"""Where to cut a cone of prices."""

from collections.abc import Collection, Sequence

import numpy as np

from bipoint.lp.highs import Floats
from bipoint.model.sets import Form
from bipoint.schemes.cone import Cone
from bipoint.schemes.program import Solution
from bipoint.schemes.solver import Flags

# The centre's solution counts this much beside the cell's, which does not see a scheme that it has given up.
_CENTRE_WEIGHT = 0.5
# The cone's own shape counts this much, so that no direction stays wide for ever.
_SHAPE_WEIGHT = 0.1
# The squared sine of the angle by which a cut may be turned, to leave prices out of it.
_MOST_TURN = 0.08
# With one price this many times another, every other cut is of a single ratio.
_LOPSIDED = 1000
# A cut has the smallest integers that leave it this parallel to the wanted one, and this near the centre.
_LEAST_CORRELATION, _MOST_OFFSET = 0.98, 0.1
# A scheme is given up if it keeps less than this share of its weight at the centre.
_GIVEN_UP = 0.1
# A price's range is wide if it reaches this factor from the centre. Its floor then rises by the second.
_WIDE, _RAISE = 10, 3
_BITS = range(4, 52)


def best_cut(
    cone: Cone,
    depth: int,
    centre: Solution | None = None,
    whole: Solution | None = None,
    capped: Collection[int] = (),
) -> Form:
    """A plane among the uncapped prices of the schemes that the solutions at the centre and the corners use.

    It is empty if there is none to be had, as with a single scheme.
    """
    if centre and (plane := _rescue(cone, centre, whole, capped)):
        return plane
    solutions = [
        (solution, weight) for solution, weight in ((centre, _CENTRE_WEIGHT), (whole, 1)) if solution
    ]
    used = np.any([np.zeros(len(cone.centre), bool), *(solution.used for solution, _ in solutions)], axis=0)
    used[[*capped]] = False
    for among in (used, np.ones_like(used)):
        if among.sum() > 1 and (plane := _cut_among(cone.among(among), among, solutions, depth)):
            padded = np.zeros(len(among), np.int64)
            padded[among] = plane
            return tuple(padded.tolist())
    return ()


def _rescue(cone: Cone, centre: Solution, whole: Solution | None, capped: Collection[int]) -> Form:
    """For a scheme that the cell gives up, though its centre needs it, because its price has so wide a range.

    The cut halves the logarithm of that range. Repeated, it bounds the price, or lets a cap pay.
    """
    weights = np.where(np.isin(np.arange(len(cone.centre)), [*capped]), 0, centre.weights)
    for a in np.argsort(-cone.centre, kind="stable").tolist():
        others = np.where(np.arange(len(weights)) == a, 0, weights)
        if not weights[a] or not others.any() or (whole and whole.weights[a] > _GIVEN_UP * weights[a]):
            continue
        (least, most), usual = cone.ratios(a, others), cone.centre[a] / (cone.centre @ others)
        if most > _WIDE * max(least, usual):
            ratio = min(np.sqrt(least * most), _RAISE * least) if least > usual / _WIDE else usual
            return _in_integers(cone, np.eye(len(weights))[a] - ratio * others)
    return ()


def _cut_among(cone: Cone, among: Flags, solutions: Sequence[tuple[Solution, float]], depth: int) -> Form:
    if depth % 2 and cone.centre.max() > _LOPSIDED * cone.centre.min():
        return widest_ratio(cone)
    rays = [(solution.excess[:, among], weight * solution.masses) for solution, weight in solutions]
    return _in_integers(cone, _most_saving(cone, rays))


def widest_ratio(cone: Cone) -> Form:
    """Where some prices dwarf the others, only a cut among those others narrows their ratios."""
    first, second = cone.corners[:, :, None], cone.corners[:, None, :]
    shares = np.ma.divide(first, first + second)
    least, greatest = shares.min(axis=0), shares.max(axis=0)
    pair = np.unravel_index((greatest - least).argmax(), least.shape)
    middle = (least[pair] + greatest[pair]) / 2
    plane = np.zeros(len(cone.centre), np.int64)
    for bits in _BITS:
        share = round(middle * 2**bits)
        if abs(share / 2**bits - middle) < _MOST_OFFSET * (greatest[pair] - least[pair]):
            plane[list(pair)] = 2**bits - share, -share
            return tuple((plane // np.gcd.reduce(plane)).tolist())
    return ()


def _most_saving(cone: Cone, rays: Sequence[tuple[Floats, Floats]]) -> Floats:
    """The normal of the plane through the centre that saves most, for these excesses and masses of rays.

    A mixture loses each ray's mass times the spread of its excess over the cone. If the cone is taken for an
    ellipsoid, the plane that narrows these spreads most is normal to an eigenvector.
    """
    count, middle = len(cone.centre), cone.relative.mean(axis=0)
    variances, axes = np.linalg.eigh(np.cov(cone.relative.T, bias=True))
    # The relative prices have one mean, so the first axis has no variance.
    variances, axes = np.maximum(variances[1:], 1e-28), axes[:, 1:]
    saving = np.zeros((count - 1, count - 1))
    for excess, masses in rays:
        slopes = (excess * cone.centre) @ axes * np.sqrt(variances)
        saving += (slopes.T * masses / (np.linalg.norm(slopes, axis=1) + 1e-30)) @ slopes
    saving += (_SHAPE_WEIGHT * np.trace(saving) + 1e-30) * np.diag(variances / variances.sum())
    # Each column is the normal of a plane through the centre, and they cut the ellipsoid at right angles.
    normals = axes / np.sqrt(variances)
    normal = _sparse(normals - middle @ normals / count, np.linalg.eigh(saving)[1][:, -1])
    # An eigenvector's sign is the library's whim.
    return normal * np.sign(normal[abs(normal).argmax()]) / cone.centre


def _sparse(normals: Floats, direction: Floats) -> Floats:
    """`normals` times `direction`, turned a little so that it leaves out all the prices that it can."""
    free = np.ones(len(normals), bool)
    while free.sum() > 2:
        lengths = np.linalg.norm(normals, axis=1)
        turns = np.where(free, abs(normals @ direction) / np.maximum(lengths, 1e-300), np.inf)
        if direction @ direction - turns.min() ** 2 < 1 - _MOST_TURN:
            break
        free[least := turns.argmin()] = False
        across = normals[least] / lengths[least]
        direction = direction - across * (across @ direction)
        normals = normals - np.outer(normals @ across, across)
    return normals @ direction * free


def _in_integers(cone: Cone, normal: Floats) -> Form:
    wanted = cone.corners @ normal
    offset = wanted.mean() / wanted.std()
    for bits in _BITS:
        plane = np.round(normal / abs(normal).max() * 2**bits).astype(np.int64)
        values = cone.corners @ plane
        central = (
            abs(values.mean() / values.std() - offset) < _MOST_OFFSET and values.min() < 0 < values.max()
        )
        if central and np.corrcoef(values, wanted)[0, 1] > _LEAST_CORRELATION:
            return tuple((plane // np.gcd.reduce(plane)).tolist())
    return ()
