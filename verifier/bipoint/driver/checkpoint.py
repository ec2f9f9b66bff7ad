"""A directory that keeps the finished pieces of one proof, for one run at a time."""

import logging
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from pathlib import Path

from bipoint.driver.job import Job
from bipoint.driver.lock import locked
from bipoint.driver.pieces import Pieces
from bipoint.driver.records import DAMAGE, read_bytes, remove, unpack_record, write_record
from bipoint.files.checkpoint_names import DRAFT, DRAFTS, LOCK, MANIFEST, PIECES, RECORD_DRAFT
from bipoint.model.errors import InputError, require

log = logging.getLogger(__name__)

FORMAT = 1


class Checkpoint:
    """The folder, with the pieces of each of the job's trees."""

    def __init__(self, folder: Path, job: Job) -> None:
        self.folder, self.job = folder, job
        self.trees = [Pieces(folder, goal) for goal in job.goals]
        # A run whose lock was taken over may be alive after all. It must not touch the file that we check.
        self.draft = folder / f"{DRAFT}-{secrets.token_hex(4)}"

    def clear(self) -> None:
        """Remove our own files, and no others."""
        for name in chain(self._names(PIECES), self._names(DRAFTS), [RECORD_DRAFT, MANIFEST]):
            remove(self.folder / name)

    def is_empty(self) -> bool:
        return next(self._names(PIECES), None) is None

    def adopt(self) -> None:
        """Refuse a checkpoint of another claim, and mark a new one as this claim's."""
        roots, before = [tree.root_name for tree in self.trees], self._earlier_roots()
        if before:
            self._report_changes(before, roots)
        if before != roots:
            fields = {"format": FORMAT, "search": self.job.search_version, "claim": self.job.identity()}
            write_record(self.folder / MANIFEST, fields | {"roots": roots})
        for name in self._names(DRAFTS):
            remove(self.folder / name)

    def _earlier_roots(self) -> list[str] | None:
        """The first piece of each tree in the last run, if there is work to resume."""
        if (packed := read_bytes(self.folder / MANIFEST)) is None:
            return None
        try:
            fields = unpack_record(packed)
            version = int(fields["format"])
            if version <= FORMAT:
                claim, search = [*map(str, fields["claim"])], fields["search"]
                roots = [*map(str, fields["roots"])] if "roots" in fields else None
        except DAMAGE:
            log.warning("%s is damaged; writing it again", self.folder / MANIFEST)
            return None
        require(version <= FORMAT, f"the checkpoint {self.folder} needs a later release of bipoint")
        if self.is_empty():
            return None
        self._require_same(claim)
        if search != self.job.search_version:
            log.warning("another release began this checkpoint; the certificate's bytes may differ")
        return roots

    def _report_changes(self, before: list[str], roots: list[str]) -> None:
        """A tree whose identity changed starts afresh, which must not come as a surprise."""
        present = set(self._names(PIECES))
        named = list(zip(self.job.tree_names(), roots, strict=True))
        kept = [name for name, root in named if root in present]
        new = [name for name, root in named if root not in present and root not in before]
        if new and present & set(before) - set(roots):
            log.warning(
                "the claim has changed since the last run: the work on %s must be done again, and %s is "
                "kept. Undoing the change brings the earlier work back",
                self._listed(new),
                f"that on {self._listed(kept)}" if kept else "none",
            )

    def _listed(self, names: list[str]) -> str:
        unit = f"{self.job.unit}{'s' * (len(names) > 1)} " if self.job.unit else ""
        return unit + ", ".join(names)

    def _require_same(self, claim: list[str]) -> None:
        for theirs, ours in zip([*claim, ""], [*self.job.identity(), ""], strict=False):
            require(
                theirs == ours,
                f"the checkpoint {self.folder} belongs to another claim: it has {theirs[:200]!r} where this "
                f"run has {ours!r}; remove it, or choose another -o or --checkpoint",
            )

    def _names(self, pattern: re.Pattern[str]) -> Iterator[str]:
        with os.scandir(self.folder) as entries:
            yield from (entry.name for entry in entries if pattern.fullmatch(entry.name))


@contextmanager
def open_checkpoint(folder: Path, job: Job) -> Iterator[Checkpoint]:
    """Create or resume a checkpoint, for this run alone. Its directory goes at the end if it is empty."""
    require(folder.is_dir() or not folder.exists(), f"the checkpoint {folder} is not a directory")
    checkpoint = Checkpoint(folder, job)
    with ExitStack() as cleanup:
        cleanup.callback(_remove_if_empty, folder)
        try:
            folder.mkdir(exist_ok=True)
            cleanup.enter_context(locked(folder / LOCK))
            checkpoint.adopt()
        except OSError as error:
            raise InputError(f"cannot use the checkpoint {folder}: {error.strerror}") from None
        try:
            yield checkpoint
        except InputError as error:
            with suppress(OSError):
                if not folder.is_dir():
                    raise
                if checkpoint.is_empty():
                    checkpoint.clear()
                    raise
            raise InputError(
                f"{error}. The work so far is kept in {folder}; the same command resumes"
            ) from error.__cause__


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
