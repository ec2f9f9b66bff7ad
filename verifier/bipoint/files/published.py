"""The breakpoints of the best published certificate for each m."""

from bipoint.files.typed import Numbers
from bipoint.model.errors import InputError, require

BEST_G = {1: "", 2: "0.6586", 3: "0.595,0.835", 4: "0.5637,0.7433,0.904", 5: "0.5454,0.6855,0.8159,0.9335"}


def best_g(m: int) -> str:
    require(m in BEST_G, f"breakpoints are published for m = 1 to {max(BEST_G)}, not for m={m}: give g")
    return BEST_G[m]


def chosen_g(g: Numbers | None, m: int | None) -> Numbers:
    """The breakpoints of a command that takes either `g` or `m`."""
    if m is not None:
        require(g is None, "give g or m, not both: m stands for the best published breakpoints")
        return best_g(m)
    if g is None:
        raise InputError("give the breakpoints g or the number of bands m, as in --g 0.642,0.833 or --m 3")
    return g
