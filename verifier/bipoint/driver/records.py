"""The files of a checkpoint as bytes: gzipped JSON, whose checksum shows damage.

Nothing is pickled, so opening a checkpoint runs no code. This is format 1, which every later release opens.
The manifest has `format`, `search` (the version of the search's choices), `claim` (the job's identity) and
perhaps `roots` (the name of each tree's first piece). A `<hash>.piece` holds the result of a task, of one
climb or, from release 0.1, of the whole hunt for a counterexample:

- `nodes`: the subtree in preorder, as certificate lines and open tasks. A task has a `path` of
  `[cut, side]` steps from the root, and a `hint` for the search.
- `stop`: null, or the `address` and `point` where the search stopped. A counterexample adds `witness` and
  `ratio`, and others may add the estimates `excess` and `value`. The first climb's stop wins, and then the
  leftmost.
- `name`, `seconds`, `max_depth`: the file's own name, the running time, and the depth limit in force.

Beside them lie `.lock` (the current run), `.part` (a record being written) and `.draft-*` (the certificate
being checked).
"""

import gzip
import json
import os
import time
import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flint import fmpq

from bipoint.driver.goal import Piece, Stop, Task
from bipoint.files.checkpoint_names import RECORD_DRAFT
from bipoint.model.errors import InputError
from bipoint.proof.certificate import Witness

MAX_RECORD_BYTES = 64 << 20
# A network file system fails now and then for a moment. These are the seconds to wait before each try.
READ_PAUSES = (0, 0.1, 0.5, 2)
# What decoding a record can raise if it is not what was written.
DAMAGE = (zlib.error, ValueError, LookupError, TypeError, ArithmeticError, RecursionError)
# The flag with which zlib reads a gzip header.
_GZIP = 16


@dataclass(frozen=True)
class Done:
    """A task with its result and the seconds that it took."""

    task: Task
    piece: Piece
    seconds: float


def write_record(path: Path, fields: dict[str, Any]) -> None:
    """Atomic, but not flushed to the device: waiting for that would hold up a whole cluster.

    A record that a power cut tears fails its checksum, and is made again.
    """
    draft = path.with_name(RECORD_DRAFT)
    try:
        draft.write_bytes(gzip.compress(json.dumps(fields, separators=(",", ":")).encode(), 1, mtime=0))
        os.replace(draft, path)
    except OSError as error:
        remove(draft)
        raise InputError(f"cannot write to the checkpoint {path.parent}: {error.strerror}") from None


def remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def read_bytes(path: Path) -> bytes | None:
    """None if there is no such file. An error says nothing about the record, so it is not damage."""
    for pause in READ_PAUSES:
        time.sleep(pause)
        try:
            with open(path, "rb") as file:
                # `read` sets aside as much memory as it is asked for.
                return file.read(min(os.fstat(file.fileno()).st_size, MAX_RECORD_BYTES))
        except FileNotFoundError:
            return None
        except OSError as error:
            cause = error.strerror
    raise InputError(f"cannot read {path}: {cause}")


def unpack_record(packed: bytes) -> Any:
    unzip = zlib.decompressobj(zlib.MAX_WBITS | _GZIP)
    data = unzip.decompress(packed, MAX_RECORD_BYTES)
    if not unzip.eof or unzip.unused_data:
        raise ValueError("the record is torn or too large")
    return json.loads(data)


def encode_task(task: Task) -> dict[str, Any]:
    return {
        "path": [[[*map(int, cut)], int(side)] for cut, side in task.path],
        "hint": [*map(int, task.hint)],
    }


def _decode_task(fields: dict[str, Any]) -> Task:
    return Task(tuple((tuple(cut), side) for cut, side in fields["path"]), tuple(fields["hint"]))


def encode_piece(piece: Piece) -> dict[str, Any]:
    return {
        "nodes": [node if isinstance(node, str) else encode_task(node) for node in piece.nodes],
        "stop": piece.stop and _encode_stop(piece.stop),
    }


def decode_piece(fields: dict[str, Any]) -> Piece:
    nodes = [node if isinstance(node, str) else _decode_task(node) for node in fields["nodes"]]
    return Piece(nodes, None if fields["stop"] is None else _decode_stop(fields["stop"]))


def _encode_stop(stop: Stop) -> dict[str, Any]:
    fields = {"address": stop.address, "point": [*map(float, stop.point)]}
    if stop.witness is None:
        estimates = {"excess": stop.excess, "value": stop.value}
        return fields | {name: float(number) for name, number in estimates.items() if number is not None}
    return fields | {
        "ratio": str(stop.ratio),
        "witness": [[*map(str, stop.witness.point)], [*map(str, stop.witness.distances)]],
    }


def _decode_stop(fields: dict[str, Any]) -> Stop:
    address, point = str(fields["address"]), tuple(map(float, fields["point"]))
    if "witness" not in fields:
        excess, value = (float(fields[name]) if name in fields else None for name in ("excess", "value"))
        return Stop(address, point, excess=excess, value=value)
    witness = Witness(*(tuple(map(fmpq, numbers)) for numbers in fields["witness"]))
    return Stop(address, point, witness, fmpq(fields["ratio"]))
