"""A small file of keywords and numbers, as words, however it was saved."""

import logging
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from bipoint.files.text import read_text
from bipoint.files.typed import FilePath
from bipoint.model.errors import InputError, require

log = logging.getLogger(__name__)

# A cell that is one number with a decimal comma. In a blend, the x and y of a class stand before its end.
_DECIMAL_COMMA = re.compile(
    r'(?<![^\s;"])([-+]?[0-9]+),([0-9]+(?:e[-+]?[0-9]+)?)(?![^\s;"]|\s+(?:any|low|high))'
)
# What a spreadsheet or a Markdown page puts around the lines.
_WRAPPING = re.compile(r'\s*("?sep=.?"?|```\w*)\s*')


class Line(NamedTuple):
    number: int
    words: list[str]


def lines_of(text: str) -> Iterator[Line]:
    """In lower case, without comments. A spreadsheet's separators and quotes count as spaces."""
    for number, line in enumerate(text.split("\n"), 1):
        content = re.sub("[\ufeff\x1a]", " ", line.partition("#")[0]).lower()
        words = re.sub('[,;"]', " ", _DECIMAL_COMMA.sub(r"\1.\2", content)).split()
        if words and not _WRAPPING.fullmatch(content):
            yield Line(number, words)


def whole_number(word: str) -> int | None:
    """As typed, or as a spreadsheet saves it."""
    match = re.fullmatch(r"([0-9]{1,9})(\.0*|:)?", word)
    return int(match[1]) if match else None


def read_lines(source: FilePath, published: Mapping[str, Path], kind: str, max_bytes: int) -> list[Line]:
    return list(lines_of(read_named(source, published, kind, max_bytes)))


def read_named(source: FilePath, published: Mapping[str, Path], kind: str, max_bytes: int) -> str:
    """A file, or one of those `published`, by its name. `kind` says what these are, as in "blends"."""
    name = os.fspath(source)
    path = published.get(name.lower(), Path(name)) if isinstance(source, str) else Path(name)
    require(path.exists(), f"{name} is neither a file nor one of the published {kind} {', '.join(published)}")
    if path != Path(name) and Path(name).is_file():
        log.warning("reading the published %s; for your file of that name, write ./%s", name, name)
    return read_text(path, max_bytes)


def require_version(first: Line, latest: int) -> None:
    """The first line is a file's magic word and its version."""
    number, (magic, *rest) = first
    version = whole_number(rest[0]) if len(rest) == 1 else None
    if not version:
        raise InputError(f"line {number}: '{magic}' takes one whole number, the version, as in '{magic} 1'")
    readable = f"versions 1 to {latest}" if latest > 1 else "version 1"
    require(
        version <= latest,
        f"line {number}: this release reads {readable}; a later version needs a later bipoint",
    )
