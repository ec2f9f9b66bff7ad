"""The many ways to write one chain, and the one that certificates take."""

from bipoint.model.chains import Chain, validate_chain
from bipoint.model.errors import InputError
from bipoint.model.sets import A, B, C, family_of, holds


def always_fits(family: int, m: int) -> bool:
    """Whether the family has at most k facilities at every point: R ≥ 0 on the whole domain."""
    return not holds(family, C, 1) and all(_band_count(family, t) <= 1 for t in range(1, m + 1))


def always_fills(family: int, m: int) -> bool:
    """Whether the family has at least k facilities at every point: R ≤ 0 on the whole domain."""
    return holds(family, C, 1) and all(_band_count(family, t) >= 2 for t in range(1, m + 1))


def plain_form(chain: Chain, m: int) -> Chain:
    """The same algorithm, with the sets that always fill in its start and none that it never reaches."""
    start, order = chain
    while order and always_fits(start | 1 << order[0], m):
        start, order = start | 1 << order[0], order[1:]
    while order and always_fills(start | family_of(order[:-1]), m):
        order = order[:-1]
    return Chain(start, order)


def broken_rule(chain: Chain, m: int) -> str | None:
    try:
        validate_chain(chain, m)
    except InputError as error:
        return str(error)
    return None


def accepted_form(chain: Chain, m: int) -> Chain:
    """The chain as written if a certificate may hold it so, and else its plain form, which must be valid."""
    if broken_rule(chain, m) is None:
        return chain
    plain = plain_form(chain, m)
    validate_chain(plain, m)
    return plain


def _band_count(family: int, t: int) -> int:
    return sum(holds(family, kind, t) for kind in (A, B, C))
