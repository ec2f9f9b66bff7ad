"""Proving or refuting a bound: search, assemble the certificate, and let the exact checker decide."""

import errno
import logging
import math
import os
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, count
from pathlib import Path
from typing import Literal

from flint import fmpq

from bipoint.driver.audit import drop_faulty_pieces
from bipoint.driver.checkpoint import Checkpoint, open_checkpoint
from bipoint.driver.dispatch import Driver, OutOfTime, Watcher
from bipoint.driver.pieces import MissingPiece
from bipoint.driver.repair import repair_command
from bipoint.driver.tasklog import write_task_log
from bipoint.files.atomic import replacing, require_writable
from bipoint.files.blend_files import load_blend
from bipoint.files.certificate_text import round_down, version_for, witness_lines, write_certificate
from bipoint.files.chain_files import ChainSet, load_program
from bipoint.files.display import readable
from bipoint.files.published import chosen_g
from bipoint.files.typed import FilePath, Number, Numbers, exact, part_fields, weight_of, weight_text
from bipoint.model.errors import InputError, quoted, require
from bipoint.model.numbers import format_rational
from bipoint.proof.cell import MAX_DEPTH
from bipoint.proof.certificate import BlendClaim, Claim
from bipoint.prover.subtree import DEFAULT_MAX_DEPTH, BlendGoal, Goal, Stop
from bipoint.recheck.run import check_on
from bipoint.workers import WorkerError, Workers, open_workers

log = logging.getLogger(__name__)

Verdict = Literal["proved", "refuted", "undecided"]
RESUME = "the work so far is kept in {}: run the same command again to resume"
_BLEND_SETTING = "a blend has its own breakpoints, uses all chains, and bounds the unweighted factor"


@readable
@dataclass(frozen=True)
class VerifyResult:
    """The outcome of `verify`. Numbers that matter are exact, as decimal or fraction strings.

    With a verdict, `path`, `sha256` and `theorem` describe the checked certificate, and `lower_bound` is what
    a refutation proves. Without one, `reason` says why, and `checkpoint` holds the work so far.
    A blend has `parts` in place of `g`. If its `part` (counted from 1) cannot be proved at `point`, `repair`
    is the command that mends the design. The result is true only if the bound is proved.
    """

    verdict: Verdict
    bound: str
    g: tuple[str, ...]
    cells: int
    seconds: float
    path: Path | None = None
    sha256: str | None = None
    theorem: str | None = None
    lower_bound: str | None = None
    reason: str | None = None
    checkpoint: Path | None = None
    weight: tuple[str, ...] | None = None
    checked_on_cluster: bool = False
    parts: tuple[dict[str, object], ...] | None = None
    part: int | None = None
    point: tuple[float, ...] | None = None
    repair: str | None = None

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def fields(self) -> dict[str, object]:
        """The result as a JSON object."""
        return {name: str(value) if isinstance(value, Path) else value for name, value in vars(self).items()}


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `verify`. It stops the caller's script as usual, and carries the undecided result."""

    def __init__(self, result: VerifyResult) -> None:
        super().__init__(result.reason)
        self.result = result


def verify(
    g: Numbers | None = None,
    bound: Number | None = None,
    chains: ChainSet = "all",
    output: FilePath | None = None,
    *,
    m: int | None = None,
    blend: FilePath | None = None,
    weight: Numbers | None = None,
    jobs: int | None = None,
    relaxation: str = "polynomial",
    time_limit: float | None = None,
    scheduler: str | None = None,
    check_on_cluster: bool = False,
    max_depth: int = DEFAULT_MAX_DEPTH,
    checkpoint: FilePath | None = None,
    task_log: FilePath | None = None,
    progress: Watcher | None = None,
) -> VerifyResult:
    """Prove or refute that the NLP's value is at most `bound`, and write the certificate to `output`.

    Work is kept in `checkpoint` until there is a verdict, and the same call resumes from there.

    Args:
        g: The inner breakpoints, such as "0.642,0.833".
        bound: The factor to prove.
        chains: The algorithms: "all", a published set such as "paper-m3", a chain file or a list.
        output: The certificate to write; by default `[blend-]m<m>-[weighted-][lower-]<bound>.cert.gz`.
        m: In place of `g`, the best published breakpoints for this many bands.
        blend: In place of `g`, a blend file or the name of a published blend. A blend is never refuted.
        weight: (W0, W1), for the objective (W0 + W1·b)·V.
        jobs: The number of local processes; by default one for each core.
        relaxation: "polynomial", or "interval" for the paper's method alone.
        time_limit: Seconds for the search. The final check always runs to its end.
        scheduler: The address or file of a Dask scheduler to search on. The check stays on this machine.
        check_on_cluster: Let the scheduler's workers do the check too, so that the verdict rests on them.
        max_depth: Give up, undecided, at a cell this many splits deep.
        checkpoint: The folder for unfinished work; by default `<output>.checkpoint`.
        task_log: A file for each task's time and parent, as JSON lines.
        progress: Called a few times a second.

    >>> verify("0.6586", "1.3103", "paper-m2").verdict
    'proved'
    """
    started = time.monotonic()
    if bound is None:
        raise InputError("give a bound")
    limit = exact(bound, "bound")
    require(limit > 0, "the bound must be positive")
    if blend is None:
        goal = _goal(
            Claim("upper", load_program(chosen_g(g, m), chains), limit, weight_of(weight)),
            relaxation,
            max_depth,
        )
    else:
        every_chain = isinstance(chains, str) and chains.lower() == "all"
        for name, given in (
            ("g", g),
            ("m", m),
            ("chains", None if every_chain else chains),
            ("weight", weight),
        ):
            require(given is None, f"--blend cannot be combined with --{name}: {_BLEND_SETTING}")
        goal = _goal(load_blend(blend).claim(limit), relaxation, max_depth)
    require(time_limit is None or time_limit > 0, "the time limit must be a positive number of seconds")
    require(scheduler is not None or not check_on_cluster, "a check on the cluster needs a scheduler")
    target = Path(_default_name(goal.claim) if output is None else output)
    folder = Path(f"{target}.checkpoint" if checkpoint is None else checkpoint)
    written = [target] if task_log is None else [target, Path(task_log)]
    for path in written:
        require_writable(path)
    require(
        len({path.resolve() for path in [*written, folder]}) > len(written),
        "the output, the checkpoint and the task log need different paths",
    )
    with open_checkpoint(folder, goal) as store:
        run = _Run(
            goal, store, None if output is None else target, started, progress, check_on_cluster, blend
        )
        try:
            result = run.decide(jobs, scheduler, started + (time_limit or math.inf))
        except KeyboardInterrupt:
            raise Interrupted(run.undecided(f"interrupted; {RESUME.format(folder)}")) from None
        if task_log is not None:
            write_task_log(task_log, store)
        if result.verdict != "undecided":
            store.clear()
        return result


def _goal(claim: Claim | BlendClaim, relaxation: str, max_depth: int) -> Goal | BlendGoal:
    require(1 <= max_depth <= MAX_DEPTH, f"the depth limit must be between 1 and {MAX_DEPTH}")
    name = relaxation.strip().lower()
    require(
        name in ("polynomial", "interval"), f"relaxation: {quoted(relaxation)} is not polynomial or interval"
    )
    method: Literal["polynomial", "interval"] = "interval" if name == "interval" else "polynomial"
    return BlendGoal(claim, method, max_depth) if claim.kind == "blend" else Goal(claim, method, max_depth)


def _default_name(claim: Claim | BlendClaim) -> str:
    words = ["blend", f"m{claim.m}"] if claim.kind == "blend" else [f"m{claim.program.m}"]
    if claim.kind != "blend" and claim.weight:
        words.append("weighted")
    if claim.kind == "lower":
        words.append("lower")
    return "-".join([*words, format_rational(claim.bound).replace("/", "_")]) + ".cert.gz"


def _decimal_between(bound: fmpq, ratio: fmpq) -> fmpq:
    """The decimal with the fewest places, but at least four, that is above `bound` and at most `ratio`."""
    return next(value for places in count(4) if (value := round_down(ratio, places)) > bound)


@dataclass
class _Run:
    goal: Goal | BlendGoal
    store: Checkpoint
    output: Path | None
    started: float
    watcher: Watcher | None
    trust_cluster: bool
    blend: FilePath | None
    driver: Driver | None = None

    def decide(self, jobs: int | None, scheduler: str | None, deadline: float) -> VerifyResult:
        resume = RESUME.format(self.store.folder)
        with open_workers(jobs, scheduler) as workers:
            try:
                outcome = self._search(workers, deadline)
                if isinstance(outcome, Stop) and outcome.witness is None:
                    return self._stopped(outcome)
                if scheduler is None or self.trust_cluster:
                    return self._check_and_publish(outcome, workers)
            except OutOfTime:
                return self.undecided(f"the time limit was reached; {resume}")
            except WorkerError as error:
                return self.undecided(f"{error}; {resume}")
        # The cluster's workers are not trusted, so they do not get to check their own work.
        with open_workers(jobs) as workers:
            return self._check_and_publish(outcome, workers)

    def undecided(self, reason: str) -> VerifyResult:
        return replace(self._result("undecided"), reason=reason, checkpoint=self.store.folder)

    def _result(self, verdict: Verdict) -> VerifyResult:
        claim, cells = self.goal.claim, self.driver.cells if self.driver else 0
        result = VerifyResult(
            verdict, format_rational(claim.bound), (), cells, round(time.monotonic() - self.started, 3)
        )
        if claim.kind == "blend":
            return replace(result, parts=tuple(map(part_fields, claim.parts)))
        return replace(
            result, g=tuple(map(format_rational, claim.program.g)), weight=weight_text(claim.weight)
        )

    def _search(self, workers: Workers, deadline: float) -> Claim | BlendClaim | Stop:
        """The claim of the draft certificate, or else a stop that refutes nothing."""
        asked = self.goal.claim
        # A piece can be damaged between its arrival and the assembly; the next pass does it again.
        for _ in range(3):
            self.driver = Driver(self.goal, self.store)
            stop = self.driver.run(workers, deadline, self.watcher)
            if stop is None:
                with suppress(MissingPiece):
                    if asked.kind != "blend":
                        asked = replace(asked, version=version_for(self.store.lines(), asked.program.m))
                    return self._draft(asked, chain.from_iterable(tree.lines() for tree in self.store.trees))
            elif (
                asked.kind == "blend"
                or stop.witness is None
                or stop.ratio is None
                or stop.ratio <= asked.bound
            ):
                return stop
            else:
                claim = replace(asked, kind="lower", bound=_decimal_between(asked.bound, stop.ratio))
                return self._draft(claim, witness_lines(stop.witness))
        raise InputError(f"pieces keep vanishing from the checkpoint {self.store.folder}")

    def _stopped(self, stop: Stop) -> VerifyResult:
        """The result of a stop that has no counterexample."""
        b, *gamma = (f"{value:.6g}" for value in stop.point)
        place = f"b = {b}" + (f", gamma = {','.join(gamma)}" if gamma else "")
        too_deep, kept = (
            f"the depth limit of {self.goal.max_depth}",
            f"the work so far is kept in {self.store.folder}",
        )
        claim, trees = self.goal.claim, self.driver.trees if self.driver else []
        if claim.kind != "blend" or self.blend is None:
            return self.undecided(
                f"the bound is too close to call, or g too extreme for the LPs: {too_deep} was reached near "
                f"{place}; {kept}: a larger --max-depth resumes it"
            )
        part = next(k for k, tree in enumerate(trees, 1) if tree.stop is stop)
        command = repair_command(
            self.blend, claim, part, stop, [k for k, tree in enumerate(trees, 1) if tree.closed]
        )
        fault = (
            f"met {too_deep}"
            if stop.excess is None
            else f"exceeds its allowances by an estimated {stop.excess:.1e}"
        )
        reason = (
            f"part {part} of {len(trees)} {fault} at {place}. That does not refute the bound, and {kept}. "
            f"Repair the design with this command, and verify again:\n{command}"
        )
        return replace(self.undecided(reason), part=part, point=stop.point, repair=command)

    def _draft(self, claim: Claim | BlendClaim, lines: Iterable[str]) -> Claim | BlendClaim:
        try:
            with open(self.store.draft, "wb") as file:
                write_certificate(file, claim, lines)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            self.store.draft.unlink(missing_ok=True)
            raise InputError(f"cannot write {self.store.draft}: {error.strerror}") from None
        return claim

    def _rejected(self, fault: str, workers: Workers) -> VerifyResult:
        folder = self.store.folder
        if dropped := sum(drop_faulty_pieces(tree, workers) for tree in self.store.trees):
            advice = f"{dropped} faulty piece(s) dropped; the rest of {RESUME.format(folder)}"
        else:
            advice = f"no one piece is to blame: remove {folder} to start afresh"
        return self.undecided(f"{fault}, so a worker or the search is faulty; {advice}")

    def _check_and_publish(self, claim: Claim | BlendClaim | Stop, workers: Workers) -> VerifyResult:
        if isinstance(claim, Stop):
            return self._rejected("a counterexample does not exceed the bound", workers)
        if self.watcher and self.driver:
            progress = self.driver.progress(workers.count)
            self.watcher(replace(progress, open=0, cells_left=0, seconds_left=None, share_done=None))
        checked = check_on(self.store.draft, workers)
        if not checked.valid or checked.claim != claim:
            flaw = "it is of another claim" if checked.valid else checked.reason
            return self._rejected(f"the checker rejected the assembled certificate ({flaw})", workers)
        path = self.output or Path(_default_name(claim))
        _move(self.store.draft, path)
        result = replace(self._result("proved"), path=path, sha256=checked.sha256, theorem=checked.theorem)
        if claim.kind == "lower":
            return replace(result, verdict="refuted", lower_bound=format_rational(claim.bound))
        if self.trust_cluster:
            log.warning("the cluster checked its own work; run `bipoint check` before you cite the result")
        return replace(result, checked_on_cluster=self.trust_cluster)


def _move(source: Path, target: Path) -> None:
    require_writable(target)
    try:
        os.replace(source, target.resolve())
    except OSError as error:
        require(error.errno == errno.EXDEV, f"cannot write {target}: {error.strerror}")
        with replacing(target) as copy, open(source, "rb") as original:
            shutil.copyfileobj(original, copy)
