"""`check`: the trusted checker, given files and workers."""

import hashlib
import io
import os
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import BinaryIO

from flint import fmpq

from bipoint.files.published import whereabouts
from bipoint.files.scheme_files import bands_of, covered_b, range_fields
from bipoint.files.theorem import chain_set_name, statement, theorem
from bipoint.files.typed import FilePath, Number, exact, part_fields, weight_text
from bipoint.model.errors import InputError, require
from bipoint.model.numbers import format_rational
from bipoint.proof.certificate import AnyClaim, SchemesClaim
from bipoint.proof.checker import check_certificate
from bipoint.recheck.recognition import Recording, refuse_if_foreign
from bipoint.workers import Workers, open_workers

Source = FilePath | BinaryIO

_MAX_REJECTED_BYTES = 1 << 28


@dataclass(frozen=True)
class CheckResult:
    """`claim` is what the file's header says, if that could be read; it holds only if `theorem` is not None.

    `valid` says that the file proves its claim, and also the bound `at_most` if one was asked for. A file
    that proves its claim and falls short of that bound is `insufficient`. The result is true only if valid.
    """

    valid: bool
    reason: str | None
    claim: AnyClaim | None
    cells: int
    sha256: str | None
    insufficient: bool = False

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        return self.describe("the certificate")

    @property
    def verdict(self) -> str:
        if self.valid:
            return "valid"
        return "insufficient" if self.insufficient else "invalid"

    @property
    def kind(self) -> str | None:
        return self.claim.kind if self.claim else None

    @property
    def theorem(self) -> str | None:
        """What the certificate proves, in words; None if it is invalid."""
        return theorem(self.claim) if self.claim and (self.valid or self.insufficient) else None

    def describe(self, name: str) -> str:
        """The result as `bipoint check` prints it for a file of this `name`."""
        headline = f"{self.verdict}: {name}" + (f", {self.reason}" if self.reason else "")
        chains = self.fields()["chains"]
        details = chains if isinstance(chains, list) else []
        return statement(headline, self.theorem, self.cells, self.sha256, details)

    def fields(self) -> dict[str, object]:
        """The result as `bipoint check --json` prints it."""
        return {
            "verdict": self.verdict,
            "kind": self.kind,
            "bound": self.claim and format_rational(self.claim.bound),
            **dict.fromkeys(("weight", "g", "m", "chains", "parts", "ranges", "c")),
            **(_setting(self.claim) if self.claim else {}),
            "cells": self.cells,
            "reason": self.reason,
            "theorem": self.theorem,
            "sha256": self.sha256,
        }


class CheckResults(list[CheckResult]):
    """A list that is true only if it holds a result, and all that it holds are valid."""

    def __bool__(self) -> bool:
        return len(self) > 0 and all(self)


def _setting(claim: AnyClaim) -> dict[str, object]:
    if isinstance(claim, SchemesClaim):
        return {
            "m": bands_of(claim),
            "chains": "all",
            "ranges": [*map(range_fields, claim.ranges)],
            "c": claim.c,
        }
    if claim.kind == "layer":
        return {"m": claim.m, "chains": "all"}
    if claim.kind == "blend":
        return {"m": claim.m, "chains": "all", "parts": [*map(part_fields, claim.parts)]}
    program = claim.program
    return {
        "weight": weight_text(claim.weight),
        "g": [format_rational(value) for value in program.g],
        "m": program.m,
        "chains": chain_set_name(program) or list(map(str, program.chains or ())),
    }


def check(
    path: Source, jobs: int | None = 1, scheduler: str | None = None, *, at_most: Number | None = None
) -> CheckResult:
    """Re-check a certificate of any kind, in exact arithmetic.

    Args:
        path: The file's path, or a file that is open in binary mode, such as `lzma.open(...)`.
        jobs: The number of processes; None for all cores.
        scheduler: The address or file of a Dask scheduler, whose workers then do the check.
        at_most: If given, only a proof of an unweighted upper bound of this or less is valid.

    The result is true only if it is valid. A flawed or damaged certificate gives a false result. A file that
    cannot be read, is no certificate, or is of a newer format raises `InputError`.
    """
    return check_files([path], jobs, scheduler, at_most=at_most)[0]


def check_files(
    paths: Iterable[Source],
    jobs: int | None = 1,
    scheduler: str | None = None,
    *,
    at_most: Number | None = None,
) -> CheckResults:
    """`check` for each file in turn, on one set of workers.

    Args:
        paths: The files, each a path or a file that is open in binary mode.
        jobs: The number of processes; None for all cores.
        scheduler: The address or file of a Dask scheduler, whose workers then do the check.
        at_most: If given, only a proof of an unweighted upper bound of this or less is valid.

    The list of results is true only if there is a file, and every file is valid.
    """
    require(not isinstance(paths, str | os.PathLike), "check_files takes a list of files; check takes one")
    limit = None if at_most is None else exact(at_most, "at_most")
    with open_workers(jobs, scheduler) as workers:
        return CheckResults(check_on(path, workers, limit) for path in paths)


def check_on(source: Source, workers: Workers, at_most: fmpq | None = None) -> CheckResult:
    require(not isinstance(source, io.TextIOBase), "open the certificate in binary mode")
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    try:
        with _opened(source) as file:
            recording = Recording(file)
            verdict = check_certificate(io.BufferedReader(recording), workers.map)
            if verdict.claim is None:
                refuse_if_foreign(recording, path)
            sha256 = verdict.sha256 or (None if path is None else _hash_if_quick(file))
    except OSError as error:
        fault = f"cannot read {path or 'the input'}: {error.strerror or error}"
        advice = path and isinstance(error, FileNotFoundError) and whereabouts(path)
        raise InputError(f"{fault}. {advice}" if advice else fault) from None
    result = CheckResult(verdict.valid, verdict.reason or None, verdict.claim, verdict.cells, sha256)
    if at_most is not None and result.valid and result.claim and (gap := _shortfall(result.claim, at_most)):
        reason = f"it proves {gap}, not an upper bound of {format_rational(at_most)} or less"
        return replace(result, valid=False, insufficient=True, reason=reason)
    return result


def _opened(source: Source) -> AbstractContextManager[BinaryIO]:
    return open(source, "rb") if isinstance(source, str | os.PathLike) else nullcontext(source)


def _hash_if_quick(file: BinaryIO) -> str | None:
    """The checker stops at the first flaw, so a rejected file is hashed apart."""
    if not (file.seekable() and 0 < file.seek(0, os.SEEK_END) <= _MAX_REJECTED_BYTES):
        return None
    file.seek(0)
    return hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]


def _shortfall(claim: AnyClaim, at_most: fmpq) -> str | None:
    """What the claim is, unless it is a plain upper bound of `at_most` or less."""
    if claim.kind == "partial-schemes":
        return f"a bound for {covered_b(claim)} only"
    if claim.kind not in ("upper", "blend", "schemes"):
        return "a lower bound"
    if claim.kind == "upper" and claim.weight:
        return "a bound on a weighted objective"
    return None if claim.bound <= at_most else f"only {format_rational(claim.bound)}"
