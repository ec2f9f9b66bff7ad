"""Whether a table of distances obeys the triangle inequality."""

from collections.abc import Sequence
from math import isqrt

import numpy as np
from scipy.spatial.distance import pdist, squareform

from bipoint.rounding.instance import Floats, Instance

# Facilities² × clients that the check may take: a few seconds, and all of a 1,400 × 1,400 table.
MAX_WORK = 1400**3
TOLERANCE = 1e-9
# Travel times and rounded lengths may break the triangle inequality by about this factor.
NEARLY_METRIC = 1.5


def check_metric(instance: Instance, first: Sequence[int]) -> tuple[bool | None, str | None]:
    """True, False, or None for a table too large to check in full; and a warning unless it is True.

    The table extends to a metric exactly if no client's distances to two facilities differ by more than the
    distance between the two. Of a large table, the facilities of `first` are checked before the others.
    """
    if instance.metric:
        return True, None
    facilities, clients = instance.distances.shape
    chosen = list(dict.fromkeys([*first, *range(facilities)]))[: max(2, isqrt(MAX_WORK // clients))]
    gaps, rows = instance.between(chosen, chosen), instance.distances[chosen]
    spread = squareform(pdist(rows, "chebyshev"))
    # Subtraction loses digits in proportion to its operands, so each suspect is judged on its own terms.
    excess = spread - gaps * (1 + TOLERANCE)
    suspects = np.flatnonzero(excess > 0)
    for pair in suspects[np.argsort(-excess.flat[suspects], kind="stable")]:
        far, near = divmod(int(pair), len(chosen))
        detours = rows[near] + gaps[far, near]
        shortcuts = rows[far] - detours * (1 + TOLERANCE)
        if shortcuts[client := int(shortcuts.argmax())] > 0:
            names = instance.facility_names
            return False, (
                f"the distances are not a metric, so the guarantee is void: client "
                f"{instance.client_names[client]} is {rows[far, client]:.10g} from facility "
                f"{names[chosen[far]]}, but {detours[client]:.10g} by way of facility {names[chosen[near]]}"
            )
    if len(chosen) == facilities:
        return True, None
    return None, (
        f"the triangle inequality was checked for only {len(chosen)} of the {facilities} facilities; "
        "the guarantee is void if it fails for the others"
    )


def offending_facilities(table: Floats) -> list[int]:
    """Up to three columns without which a table, with a row for each client, is a metric or close to one.

    It looks at a sample of the rows, and at the 50 columns at either end, where a column of counts would be.
    """
    count = table.shape[1]
    chosen = [column for column in range(count) if min(column, count - 1 - column) < 50]
    rows = table[:: 1 + len(table) // 2000, chosen].T
    gaps = np.array([(rows + row).min(axis=1) for row in rows])
    spread, whole = squareform(pdist(rows, "chebyshev")), (rows == np.floor(rows)).all(axis=1)
    for stretch in (NEARLY_METRIC, 1 + TOLERANCE):
        clashes, removed = spread > gaps * stretch, list[int]()
        while clashes.any() and len(removed) < min(3, count // 2, count - 2):
            # Of two that clash alike, whole numbers are the more likely to be no distances.
            worst = int(np.argmax(2 * clashes.sum(axis=0) + whole))
            clashes[worst] = clashes[:, worst] = False
            removed.append(chosen[worst])
        if removed and not clashes.any():
            return sorted(removed)
    return []
