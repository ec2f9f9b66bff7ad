"""The published certificates: the best breakpoints for each m, and where the files are."""

import re
import shlex
from pathlib import Path

from bipoint.files.bundled import bundled_files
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


def whereabouts(path: str) -> str | None:
    """How to get the published certificate that a missing `path` is named after, if there is one."""
    name = Path(path).name.lower().removesuffix(".gz").removesuffix(".cert") + ".cert.gz"
    # A wheel holds the table of the certificates, but not the files.
    table = bundled_files("certificates", "certificate_table", ".md").get("README")
    row = table and re.search(rf"^\| `{re.escape(name)}` \| `(.*)` \|$", table.read_text("utf-8"), re.M)
    if not (table and row):
        return None
    if (file := table.with_name(name)).is_file():
        return f"The published certificate of that name is {shlex.quote(str(file))}"
    return (
        "The published certificates are not installed with the package: they are in the folder certificates/ "
        f"of bipoint's source. To make this one: {row[1]} -o {name}"
    )
