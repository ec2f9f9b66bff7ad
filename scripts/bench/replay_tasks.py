"""Replay a log of `verify --task-log` through the driver's own order, budgets and estimate.

python scripts/bench/replay_tasks.py scaling LOG CERTIFICATE    the whole proof on 64 and 512 cores
python scripts/bench/replay_tasks.py time-left LOG...           the time left as shown, against the truth

These are simulations. Each tree is cut into tasks afresh, and a cell costs the mean of its logged task.
A task is charged a round trip of 30 ms, 4 ms in the driver and 10 ms to set up, unless flags say otherwise.
"""

import argparse
import gzip
import heapq
import io
import json
import pickle
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from bipoint.driver.frontier import TASKS_PER_WORKER, Frontier
from bipoint.driver.goal import Task
from bipoint.driver.outline import LEAF, OPEN, SPLIT, addresses
from bipoint.driver.progress import Progress, Tally, progress_of
from bipoint.files.certificate_text import header_lines, version_for, write_certificate
from bipoint.proof.checker import check_certificate

# A tree's number, and an address in it.
Place = tuple[int, str]
# The seconds and the letter of each cell.
Forest = dict[Place, tuple[float, str]]
# Given a task's place and its budget: the seconds taken, the shape of the piece and the cells left open.
Cut = Callable[[Place, float], tuple[float, str, list[str]]]
# `Workers.map` keeps this many batches for each worker under way.
BATCHES_AHEAD = 4
SAMPLED_BATCHES = 12


@dataclass(frozen=True)
class Overheads:
    """Seconds for each task: its round trip, the driver's time on it, and the worker's time to set it up."""

    latency: float
    handling: float
    setup: float


@dataclass(frozen=True)
class CheckCost:
    """Seconds: the driver assembles the file, then reads it into batches, which the workers test."""

    assembly: float
    reading: float
    testing: float
    batches: int


def read_tasks(log: Path) -> list[Any]:
    """`part` numbers the trees from 0. A log of one tree has no such field."""
    tasks = [json.loads(line) for line in log.read_text().splitlines()]
    numbers = sorted({task.get("part", 1) for task in tasks})
    return [task | {"part": numbers.index(task.get("part", 1))} for task in tasks]


def read_forest(log: Path) -> Forest:
    forest = {}
    for task in read_tasks(log):
        letters = task["shape"]
        each = task["seconds"] / max(1, len(letters) - letters.count(OPEN))
        for address, letter in zip(addresses(task["address"], letters), letters, strict=False):
            if letter != OPEN:
                forest[task["part"], address] = each, letter
    return forest


def tree_count(forest: Forest) -> int:
    return 1 + max((number for number, _ in forest), default=0)


def explore(forest: Forest, place: Place, budget: float) -> tuple[float, str, list[str]]:
    """A `Cut`, as a worker would make it. In the log of an unfinished run, a cell not reached is free."""
    number, root = place
    waiting, spent, letters = [root], 0.0, ""
    while waiting and spent < budget:
        address = waiting.pop()
        seconds, letter = forest.get((number, address), (0.0, LEAF))
        spent, letters = spent + seconds, letters + letter
        waiting += [address + side for side in "10" if letter == SPLIT]
    return spent, letters + OPEN * len(waiting), waiting


def as_recorded(tasks: list[Any]) -> Cut:
    """The very tasks of the log, whatever the budget."""
    cuts: dict[Place, tuple[float, str, list[str]]] = {}
    for task in tasks:
        cuts[task["part"], task["address"]] = task["seconds"], task["shape"], []
        if task["parent"] is not None:
            cuts[task["part"], task["parent"]][2].append(task["address"])
    return lambda place, _: cuts[place]


def search(
    cut: Cut, trees: int, cores: int, overheads: Overheads, in_turn: bool = False
) -> Iterator[tuple[float, float, Callable[[], Progress]]]:
    """After each piece has come in: the time, the work done, and a way to ask what the driver would show."""
    frontiers, tallies = [Frontier() for _ in range(trees)], [Tally() for _ in range(trees)]
    load, free_at = [0] * cores, [0.0] * cores
    for frontier in frontiers:
        frontier.push(Task())
    arrivals: list[tuple[float, int, Place, float, str, list[str]]] = []
    now = work = 0.0

    def attention(number: int) -> tuple[int, float]:
        return sum(place[0] == number for _, _, place, *_ in arrivals), tallies[number].seconds

    while any(frontiers) or arrivals:
        while any(frontiers) and len(arrivals) < TASKS_PER_WORKER * cores:
            ready = [number for number, frontier in enumerate(frontiers) if frontier]
            number = ready[0] if in_turn or len(ready) == 1 else min(ready, key=attention)
            place = number, frontiers[number].pop().address
            seconds, letters, left = cut(place, frontiers[number].budget(cores, len(arrivals), work))
            seconds += overheads.setup
            worker = load.index(min(load))
            load[worker] += 1
            free_at[worker] = max(free_at[worker], now + overheads.latency / 2) + seconds
            arrival = free_at[worker] + overheads.latency / 2
            heapq.heappush(arrivals, (arrival, worker, place, seconds, letters, left))
        arrival, worker, (number, root), seconds, letters, left = heapq.heappop(arrivals)
        now, work = max(now, arrival) + overheads.handling, work + seconds
        load[worker] -= 1
        tallies[number].add(root, letters, seconds)
        for address in left:
            frontiers[number].push(Task(tuple(((), int(side)) for side in address)))
        yield now, work, partial(progress_of, tallies, cores, "part", in_turn)


def measure_check(certificate: Path) -> CheckCost:
    """CPU time on this machine. The serial parts run whole, and the leaves are sampled."""
    batches: list[tuple[Callable[[Any], Any], bytes]] = []

    def only_read(test: Callable[[Any], Any], stream: Any) -> Iterator[tuple[list[int], str]]:
        """The leaves are ticked off untested, so that the checker goes on to the next tree."""
        for batch in stream:
            batches.append((test, pickle.dumps(batch)))
            yield [leaf.number for leaf in batch], ""

    started = time.process_time()
    with open(certificate, "rb") as file:
        claim: Any = check_certificate(file, only_read).claim
    read = time.process_time()
    if not batches:
        raise SystemExit(f"{certificate} is not the certificate of an upper bound")
    # The driver unpacks the pieces twice: to choose the format, and to write them.
    for _ in range(2):
        lines = gzip.decompress(certificate.read_bytes()).decode().splitlines()
        body = json.loads(json.dumps(lines[len(header_lines(claim)) : -1]))
    if claim.kind == "upper":
        version_for(body, claim.program.m)
    write_certificate(io.BytesIO(), claim, body)
    assembled = time.process_time()
    sample = batches[:: max(1, len(batches) // SAMPLED_BATCHES)]
    for test, batch in sample:
        test(pickle.loads(batch))
    testing = (time.process_time() - assembled) * len(batches) / len(sample)
    return CheckCost(assembled - read, read - started, testing, len(batches))


def check_time(cost: CheckCost, cores: int, overheads: Overheads) -> float:
    free_at, now = [0.0] * cores, cost.assembly
    ends: list[float] = []
    for number in range(cost.batches):
        if number > BATCHES_AHEAD * cores:
            now = max(now, ends[number - BATCHES_AHEAD * cores - 1])
        now += cost.reading / cost.batches + overheads.handling
        end = max(free_at[0], now + overheads.latency / 2) + cost.testing / cost.batches
        heapq.heapreplace(free_at, end)
        ends.append(end + overheads.latency / 2)
    return max(ends)


def scaling(options: argparse.Namespace, overheads: Overheads) -> None:
    forest, cost = read_forest(options.log), measure_check(options.certificate)
    work = options.time_scale * sum(seconds for seconds, _ in forest.values())
    forest = {place: (options.time_scale * seconds, letter) for place, (seconds, letter) in forest.items()}
    alone = work + cost.assembly + cost.reading + cost.testing
    print(
        f"Simulation: {len(forest):,} cells; {work:,.0f} s of search, {cost.testing:,.0f} s on leaves, "
        f"and {cost.assembly + cost.reading:.1f} s to assemble and read, which is serial"
    )
    for cores in options.cores:
        *_, (searching, _, _) = search(
            partial(explore, forest), tree_count(forest), cores, overheads, options.in_turn
        )
        checks = {"the cluster": check_time(cost, cores, overheads)}
        for jobs in sorted({min(cores, jobs) for jobs in options.jobs}, reverse=True):
            checks[f"{jobs} local cores"] = check_time(cost, jobs, Overheads(0, 0, 0))
        for place, checking in checks.items():
            speed_up = alone / (searching + checking)
            print(
                f"{cores:4} cores: search {searching:6.1f} s, check on {place:15}{checking:6.1f} s, "
                f"speed-up {speed_up:5.1f} ({speed_up / cores:.0%} of ideal)"
            )


def time_left(options: argparse.Namespace, overheads: Overheads) -> None:
    """Each line gives the least and greatest ratio of shown to true, for each tenth of the work."""
    for log in options.logs:
        forest = read_forest(log)
        for cores in options.cores:
            seen = [
                (now, done, shown())
                for now, done, shown in search(
                    partial(explore, forest), tree_count(forest), cores, overheads, options.in_turn
                )
            ]
            end, work, _ = seen[-1]
            tenths: list[list[float]] = [[] for _ in range(10)]
            for now, done, progress in seen:
                if progress.seconds_left is not None and done < work:
                    tenths[int(10 * done / work)].append(progress.seconds_left / (end - now))
            hidden = (
                max((done for _, done, progress in seen if progress.seconds_left is None), default=0) / work
            )
            print(
                f"{log.name}, {len(forest):,} cells, {cores} workers: last hidden at {hidden:.0%} of the work"
            )
            print("  " + "  ".join(f"{min(part):.2f}-{max(part):.2f}" if part else "none" for part in tenths))
            ratios = [ratio for part in tenths for ratio in part]
            right = sum(0.5 <= ratio <= 2 for ratio in ratios)
            print(f"  {right} of {len(ratios)} figures were right within a factor of 2")


def add_cluster_options(command: argparse.ArgumentParser, cores: list[int]) -> None:
    command.add_argument("--cores", type=int, nargs="+", default=cores)
    command.add_argument("--latency", type=float, default=0.03, help="a task's round trip, in s")
    command.add_argument("--handling", type=float, default=0.004, help="driver's time a task, in s")
    command.add_argument("--setup", type=float, default=0.01, help="worker's time a new task, in s")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    commands = parser.add_subparsers(required=True)
    whole, left = commands.add_parser("scaling"), commands.add_parser("time-left", epilog=time_left.__doc__)
    whole.add_argument("log", type=Path)
    whole.add_argument("certificate", type=Path)
    whole.add_argument("--jobs", type=int, nargs="+", default=[64, 16, 2], help="cores beside the driver")
    whole.add_argument(
        "--time-scale", type=float, default=1, help="CPU over wall time, if the log's run had to wait"
    )
    left.add_argument("logs", type=Path, nargs="+")
    for command, run, cores in (whole, scaling, [64, 512]), (left, time_left, [1, 2, 8]):
        command.set_defaults(run=run)
        command.add_argument("--in-turn", action="store_true", help="take the trees in turn, as for a blend")
        add_cluster_options(command, cores)
    options = parser.parse_args()
    options.run(options, Overheads(options.latency, options.handling, options.setup))


if __name__ == "__main__":
    main()
