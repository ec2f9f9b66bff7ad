"""The folder of a report's LaTeX, which may hold an earlier report and a user's own files.

A list in the folder gives the SHA-256 of each file that we wrote. We replace or delete only a file that still
has its listed bytes, so one that a user has edited is the user's.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from bipoint.model.errors import InputError, require
from bipoint.report.markup.latex import MAIN_FILE

LIST_FILE = "bipoint-report.sha256"

# Earlier versions wrote no list. Their files are known by these beginnings and names.
_UNLISTED_MAIN = b"% Compile with pdflatex. Elsewhere, the tables need the packages array and longtable.\n"
_UNLISTED_TABLE = re.compile(rb"\{\\[a-z]+\\setlength\{\\tabcolsep\}.*\n\\begin\{longtable\}\[l\]")
_UNLISTED_FIGURE = re.compile(
    "figure-(the-(nlps-value|weighted-objective|cells|parts|policies-of-one-leaf)"
    r"|how-the-allowances-add-up|each-parts-cells)\.pdf"
)


@contextmanager
def made(folder: Path | None) -> Iterator[None]:
    """Make the folder if need be, and take a new one away again if nothing comes to lie in it."""
    try:
        if new := folder is not None and not folder.is_dir():
            folder.mkdir()
    except OSError as error:
        causes = {FileExistsError: "it is not a directory", FileNotFoundError: "its parent does not exist"}
        raise InputError(f"cannot write to {folder}: {causes.get(type(error), error.strerror)}") from None
    try:
        yield
    finally:
        if folder and new:
            with suppress(OSError):
                folder.rmdir()


def with_list(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The list has the form that `sha256sum -c` reads."""
    return {**files, LIST_FILE: b"".join(_entry(name, data) + b"\n" for name, data in files.items())}


def _earlier_files(folder: Path) -> set[str]:
    """The names of the files that an earlier report left, and that nobody has changed."""
    listed, main = _bytes_of(folder / LIST_FILE).splitlines(), _bytes_of(folder / MAIN_FILE)
    unlisted = main if not listed and main.startswith(_UNLISTED_MAIN) else b""
    names = {LIST_FILE, MAIN_FILE} if unlisted else {LIST_FILE}
    for name in map(
        bytes.decode, re.findall(rb"[ {]([a-z0-9-]+\.(?:tex|pdf))", unlisted or b" ".join(listed))
    ):
        data = _bytes_of(folder / name)
        known = unlisted and (_UNLISTED_TABLE.match(data) or _UNLISTED_FIGURE.fullmatch(name))
        if known or _entry(name, data) in listed:
            names.add(name)
    return names


def require_free(folder: Path, names: Iterable[str]) -> None:
    for name in sorted(set(names) - _earlier_files(folder)):
        require(
            not (folder / name).exists(),
            f"cannot write {folder / name}: bipoint did not write that file, or it has been edited since; "
            "move it away, or choose another folder",
        )


@contextmanager
def cleared(folder: Path | None, files: Mapping[str, bytes]) -> Iterator[None]:
    """The block writes `files` into the folder. If it succeeds, the rest of an earlier report goes."""
    if folder is None:
        yield
        return
    # A file with the very bytes that we would write is from a run that was cut short.
    require_free(folder, [name for name, data in files.items() if _bytes_of(folder / name) != data])
    stale = {folder / name: _bytes_of(folder / name) for name in _earlier_files(folder) - set(files)}
    yield
    for path, data in stale.items():
        try:
            # The page may have been given the name of such a file.
            if _bytes_of(path) == data:
                path.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"cannot remove {path}, of an earlier report: {error.strerror}") from None


def _entry(name: str, data: bytes) -> bytes:
    return f"{hashlib.sha256(data).hexdigest()}  {name}".encode()


def _bytes_of(path: Path) -> bytes:
    """Nothing, for what is not a readable file."""
    with suppress(OSError):
        if path.is_file():
            return path.read_bytes()
    return b""
