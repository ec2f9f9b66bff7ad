"""Chain sets by name, from a file or from a list."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from bipoint.files.bundled import bundled_files
from bipoint.files.chain_forms import accepted_form
from bipoint.files.text import read_text
from bipoint.files.typed import FilePath, Numbers, breakpoints, located
from bipoint.model.chains import Chain, parse_chain
from bipoint.model.errors import quoted, require
from bipoint.model.program import MAX_CHAINS, Program
from bipoint.model.sets import MAX_M, set_name

ChainSet = FilePath | Sequence[Chain]

MAX_CHAIN_FILE_BYTES = 4 << 20
_SET_NAMES = set(map(set_name, range(3 * MAX_M)))
_LIKE_A_CHAIN = re.compile(r"[\s,;:]*[ABC][0-9]+\b", re.I)
_FILE_FORM = (
    "A chain file is plain text with one chain on each line: the sets that it starts with, a colon, "
    "and the sets that it adds in turn, as in 'A1 A2 : C2 C1'"
)


def bundled_chain_files() -> dict[str, Path]:
    return bundled_files("chains", "chain_sets", ".chains")


def parse_chain_file(source: FilePath) -> tuple[int, list[tuple[int, Chain]]]:
    """The m that a bundled set or a file is written for, and its chains by line number, not yet validated."""
    bundled = bundled_chain_files()
    path = bundled.get(source.lower(), Path(source)) if isinstance(source, str) else Path(source)
    require(path.exists(), f"{source} is neither a file nor one of the chain sets all, {', '.join(bundled)}")
    lines = enumerate(read_text(path, MAX_CHAIN_FILE_BYTES).split("\n"), start=1)
    texts = [(number, text) for number, line in lines if (text := _without_comment(line))]
    require(bool(texts), f"{source} holds no chains. {_FILE_FORM}")
    number, first = texts[0]
    require(
        2 * sum(bool(_LIKE_A_CHAIN.match(text)) for _, text in texts) >= len(texts),
        f"{source} is not a chain file: line {number} is {quoted(first)}. {_FILE_FORM}",
    )
    return _parse(texts, f"{source}, line")


def parse_chain_set(source: ChainSet) -> tuple[int, list[tuple[int, Chain]]]:
    """As `parse_chain_file`, but also for a list, whose chains are numbered by position."""
    if isinstance(source, str | os.PathLike):
        return parse_chain_file(source)
    require(bool(source), "the list holds no chains")
    return _parse(list(enumerate(map(str, source), start=1)), "chain")


def load_chains(source: ChainSet, m: int) -> tuple[Chain, ...] | None:
    """The valid chains of a bundled set, a file or a list, in the form for certificates; None for `all`."""
    if isinstance(source, str) and source.lower() == "all":
        return None
    written_for, numbered = parse_chain_set(source)
    is_file = isinstance(source, str | os.PathLike)
    owner, place = (source, f"{source}, line") if is_file else ("the list", "chain")
    require(written_for == m, f"the chains of {owner} are for m={written_for}, but g gives m={m}")
    chains = []
    for number, chain in numbered:
        with located(f"{place} {number}"):
            chains.append(accepted_form(chain, m))
    return tuple(chains)


def load_program(g: Numbers, chains: ChainSet = "all") -> Program:
    values = breakpoints(g)
    return Program(values, load_chains(chains, len(values) + 1))


def _without_comment(line: str) -> str:
    """A line of nothing but separators, as a spreadsheet saves an empty row, comes out empty."""
    text = re.sub("[\ufeff\x1a]", " ", line.partition("#")[0]).strip()
    return text if re.search(r"[^\s,;]", text) else ""


def _parse(texts: list[tuple[int, str]], place: str) -> tuple[int, list[tuple[int, Chain]]]:
    require(len(texts) <= MAX_CHAINS, f"{place} {texts[-1][0]}: more than the limit of {MAX_CHAINS} chains")
    chains = []
    for number, text in texts:
        with located(f"{place} {number}"):
            spaced = re.sub("[,;]", " ", text)
            # The model's own message would speak of the largest m, which is not the file's.
            for name in spaced.replace(":", " ").split():
                require(
                    name.upper() in _SET_NAMES,
                    f"{quoted(name)} is not a set: a chain names sets from A1, B1, C1 to C{MAX_M}, "
                    "as in 'A1 A2 : C2 C1'",
                )
            chains.append((number, parse_chain(spaced, MAX_M)))
    return max(1, *((chain.end.bit_length() + 2) // 3 for _, chain in chains)), chains
