"""`write_report`: a certificate as one self-contained HTML page, as LaTeX, or as both.

`docs/images/cells-m2.png` is the picture of the page for `certificates/m2-1.3103.cert.gz`:

    grep -o 'base64,[^"]*' m2.html | cut -d, -f2 | base64 -d > docs/images/cells-m2.png
"""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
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
from bipoint.report import folder as latex_folder
from bipoint.report.markup.latex import MAIN_FILE, files_of
from bipoint.report.plotting import default_settings, require_matplotlib
from bipoint.workers.blas import one_blas_thread


@readable
@dataclass(frozen=True)
class Report:
    """`verdict` is `valid` or `invalid` as the checker found, or `unchecked` if it was not run.

    `output` is the page and `latex` the LaTeX document, each None unless it was asked for. `title` says what
    the file claims, and for which b if not for all. The report is true only if it is valid.
    """

    verdict: str
    reason: str | None
    sha256: str
    output: Path | None
    latex: Path | None = None
    title: str = ""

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
        latex: A folder for `report.tex`, with `theorem.tex`, the tables as `table-*.tex`, and the pictures as
            `figure-*.pdf`. An earlier report's files there go, and no other file is touched.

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

    source = Path(certificate)
    page, folder = (None if path is None else Path(path) for path in (output, latex))
    main = folder and folder / MAIN_FILE
    inputs = {"the certificate": source}
    # The imports above bring BLAS in, after the limit that every public function has.
    with one_blas_thread(), default_settings(), latex_folder.made(folder):
        require_safe_outputs({"the page": page, MAIN_FILE: main}, inputs)
        if folder:
            latex_folder.require_free(folder, [MAIN_FILE])
        with _opened(source) as file:
            sha256 = hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
            result = recheck.check(source, jobs) if check else None
            require(result is None or result.sha256 in (None, sha256), f"{source} changed while it was read")
            if result is None:
                _require_certificate(file, source)
            document = describe(file, source.name, sha256, result)
        in_folder = latex_folder.with_list(files_of(document)) if folder else {}
        paths = {name: folder / name for name in in_folder} if folder else {}
        require_safe_outputs({"the page": page, **paths}, inputs)
        files = {paths[name]: data for name, data in in_folder.items()}
        if page:
            files[page] = page_of(document).encode()
        with latex_folder.cleared(folder, in_folder):
            _write_together(files)
    verdict, reason = ("unchecked", None) if result is None else (result.verdict, result.reason)
    return Report(verdict, reason, sha256, page, main, document.title)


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
