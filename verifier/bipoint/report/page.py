"""`write_report`: a certificate as one self-contained HTML page, as LaTeX, or as both.

`docs/images/cells-m2.png` is the picture of the page for `certificates/m2-1.3103.cert.gz`:

    grep -o 'base64,[^"]*' m2.html | cut -d, -f2 | base64 -d > docs/images/cells-m2.png
"""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from bipoint.files.atomic import replacing
from bipoint.files.display import readable
from bipoint.files.overwriting import require_safe_outputs
from bipoint.files.typed import FilePath
from bipoint.model.errors import InputError, require
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines
from bipoint.recheck import run as recheck
from bipoint.recheck.recognition import Recording, refuse_if_foreign
from bipoint.report.plotting import default_settings, require_matplotlib
from bipoint.workers.blas import one_blas_thread


@readable
@dataclass(frozen=True)
class Report:
    """`verdict` is `valid` or `invalid` as the checker found, or `unchecked` if it was not run.

    `output` is the page and `latex` the LaTeX document, each None unless it was asked for. The report is true
    only if it is valid.
    """

    verdict: str
    reason: str | None
    sha256: str
    output: Path | None
    latex: Path | None = None

    def __bool__(self) -> bool:
        return self.verdict == "valid"


def write_report(
    certificate: FilePath,
    output: FilePath | None = None,
    check: bool = True,
    jobs: int | None = 1,
    *,
    latex: FilePath | None = None,
) -> Report:
    """Check a certificate of any kind, and describe it in one HTML page, in LaTeX, or in both.

    Args:
        certificate: The certificate's path.
        output: The page to write.
        check: Whether to run the checker. Without it the report calls the bound a claim.
        jobs: The number of processes that check; None for all cores.
        latex: A folder for `report.tex`, with its tables as `table-*.tex` and its pictures as `figure-*.pdf`.

    Each file is written whole or not at all, and never over the certificate. An invalid certificate gets a
    report too, which says why. A file that is no certificate, or is of a newer format, raises `InputError`.
    """
    require(
        output is not None or latex is not None,
        "say what to write: a page (--output), a folder of LaTeX (--latex), or both",
    )
    require_matplotlib()
    from bipoint.report.document import describe
    from bipoint.report.markup.html import page_of
    from bipoint.report.markup.latex import MAIN_FILE, files_of

    source = Path(certificate)
    page, folder = (None if path is None else Path(path) for path in (output, latex))
    main = folder and folder / MAIN_FILE
    inputs = {"the certificate": source}
    # The imports above bring BLAS in, after the limit that every public function has.
    with one_blas_thread(), default_settings(), _made(folder):
        require_safe_outputs({"the page": page, MAIN_FILE: main}, inputs)
        with _opened(source) as file:
            sha256 = hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
            result = recheck.check(source, jobs) if check else None
            require(result is None or result.sha256 in (None, sha256), f"{source} changed while it was read")
            if result is None:
                _require_certificate(file, source)
            document = describe(file, source.name, sha256, result)
        files = {"the page": (page, page_of(document).encode())} if page else {}
        if folder:
            files |= {name: (folder / name, data) for name, data in files_of(document).items()}
        require_safe_outputs({role: path for role, (path, _) in files.items()}, inputs)
        _write_together(dict(files.values()))
    verdict, reason = ("unchecked", None) if result is None else (result.verdict, result.reason)
    return Report(verdict, reason, sha256, page, main)


@contextmanager
def _made(folder: Path | None) -> Iterator[None]:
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


@contextmanager
def _opened(source: Path) -> Iterator[BinaryIO]:
    try:
        require(source.is_file() or not source.exists(), f"cannot read {source}: it is not a regular file")
        with open(source, "rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None


def _write_together(files: Mapping[Path, bytes]) -> None:
    """No file takes its place until all are written, so a full disk cannot mix two reports."""
    with ExitStack() as drafts:
        for path, data in reversed(list(files.items())):
            draft = drafts.enter_context(replacing(path))
            draft.write(data)
            draft.flush()


def _require_certificate(file: BinaryIO, source: Path) -> None:
    """Refuse, without the checker, the files on which it gives no verdict."""
    file.seek(0)
    try:
        read_claim(Lines(file))
    except InputError:
        file.seek(0)
        refuse_if_foreign(Recording(file), str(source))
