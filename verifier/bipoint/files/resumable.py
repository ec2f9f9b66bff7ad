"""The checkpoint of a search that goes step by step, as `tune` and `blend` do.

The file holds the search's whole state, as gzipped JSON whose checksum shows damage. Nothing is pickled, so
opening it runs no code. Format 1 has `format`, `summary` and `state`. In the state, a tuple, an array, a
dictionary or a dataclass is a JSON object with one key, which names its type.

A hash of the request is part of the file's name. So a run finds no state but that of the same request, and
two such runs at once only write the same states.
"""

import dataclasses
import gzip
import hashlib
import json
import logging
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from os.path import splitext
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from bipoint.files.atomic import replacing
from bipoint.files.overwriting import same_file
from bipoint.files.typed import FilePath
from bipoint.model.errors import InputError, require

log = logging.getLogger(__name__)

State = TypeVar("State")

FORMAT = 1
_MAX_BYTES = 256 << 20
_DAMAGE = (gzip.BadGzipFile, EOFError, zlib.error, ValueError, LookupError, TypeError, RecursionError)
# Leaves room for the hash in a file name of 255 bytes.
_MAX_STEM = 50


class SavedSearch(Generic[State]):
    """`state` is where the search starts. `summary` says in words what the file holds, if there is one."""

    def __init__(self, path: Path, fresh: State, classes: Sequence[type]) -> None:
        self.path, self.state, self.summary = path, fresh, ""
        self._classes = {kind.__name__: kind for kind in (type(fresh), *classes)}
        self._warned = False

    def save(self, state: State, summary: str) -> None:
        """A search is worth more than its checkpoint, so a failure to write is only a warning."""
        fields = {"format": FORMAT, "summary": summary, "state": _encoded(state)}
        try:
            with replacing(self.path) as file:
                file.write(gzip.compress(json.dumps(fields).encode(), 1, mtime=0))
            self.summary = summary
        except InputError as error:
            if not self._warned:
                log.warning("%s; the search goes on, but could not resume from here", error)
            self._warned = True

    def load(self) -> None:
        try:
            with gzip.open(self.path) as file:
                fields = json.loads(file.read(_MAX_BYTES))
            if (version := int(fields["format"])) <= FORMAT:
                self.state, self.summary = self._decoded(fields["state"]), str(fields["summary"])
        except (FileNotFoundError, NotADirectoryError):
            return
        except _DAMAGE:
            log.warning("the checkpoint %s is damaged; starting afresh", self.path)
            return
        except OSError as error:
            raise InputError(f"cannot read the checkpoint {self.path}: {error.strerror}") from None
        require(version <= FORMAT, f"the checkpoint {self.path} needs a later release of bipoint")
        log.warning("resuming from %s: %s", self.path, self.summary)

    def _decoded(self, data: Any) -> Any:
        if isinstance(data, list):
            return [*map(self._decoded, data)]
        if not isinstance(data, dict):
            return data
        ((kind, contents),) = data.items()
        if kind == "tuple":
            return tuple(map(self._decoded, contents))
        if kind == "array":
            return np.array(contents["values"], contents["dtype"]).reshape(contents["shape"])
        fields = {name: self._decoded(value) for name, value in dict(contents).items()}
        return fields if kind == "dict" else self._classes[kind](**fields)


def _encoded(value: Any) -> Any:
    if isinstance(value, list):
        return [*map(_encoded, value)]
    if isinstance(value, tuple):
        return {"tuple": [*map(_encoded, value)]}
    if isinstance(value, np.ndarray):
        return {"array": {"dtype": value.dtype.name, "shape": value.shape, "values": value.ravel().tolist()}}
    if isinstance(value, dict):
        return {"dict": {name: _encoded(own) for name, own in value.items()}}
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value))
        return {type(value).__name__: {name: _encoded(getattr(value, name)) for name in names}}
    return value.item() if isinstance(value, np.generic) else value


@contextmanager
def resumable(
    output: FilePath, request: object, fresh: State, classes: Sequence[type] = ()
) -> Iterator[SavedSearch[State]]:
    """Resume from `<stem of output>-<hash of the request>.checkpoint`, or start from the dataclass `fresh`.

    `request` is all that the result depends on, as JSON, in which other objects count as their `str`.
    `classes` are the dataclasses inside the state. If the block ends well the file goes, so store the result
    inside it. If not, the user is told what is kept.
    """
    digest = hashlib.sha256(json.dumps(request, default=str, sort_keys=True).encode()).hexdigest()
    stem = Path(splitext(output)[0])
    path = stem.with_name(f"{stem.name[:_MAX_STEM]}-{digest[:12]}.checkpoint")
    require(not same_file(output, path), f"cannot write {output}: it is the checkpoint {path} itself")
    saved = SavedSearch(path, fresh, classes)
    saved.load()
    try:
        yield saved
    except BaseException as error:
        how = "Interrupted" if isinstance(error, KeyboardInterrupt) else "Stopped"
        if saved.summary:
            log.warning(
                "%s: %s. The work so far is kept in %s: run the same command again to resume",
                *(how, saved.summary, path),
            )
        else:
            log.warning("%s with nothing yet to keep", how)
        raise
    with suppress(OSError):
        path.unlink()
