"""The one guard against writing over an input or into a checkpoint. Every command calls it first."""

import os
from collections.abc import Iterator, Mapping
from itertools import combinations, product
from pathlib import Path

from bipoint.files.atomic import require_writable
from bipoint.files.bundled import file_meant_by
from bipoint.files.checkpoint_names import MANIFEST, is_reserved
from bipoint.files.typed import FilePath
from bipoint.model.errors import require

# No system follows more, and links may form a loop.
_MAX_LINKS = 64


def require_safe_outputs(
    outputs: Mapping[str, FilePath | None],
    inputs: Mapping[str, object] | None = None,
    checkpoint: FilePath | None = None,
) -> None:
    """Require that `outputs` can be written, and that this harms neither `inputs` nor one another.

    Each key is the file's role in a message, such as "the chain file". An input given as `str` may be the
    name of a published file, and one that is no path is passed over. `checkpoint` is the folder of the
    command's own, if it has one.
    """
    files = {role: Path(path) for role, path in outputs.items() if path is not None}
    read = {role: path for role, source in (inputs or {}).items() if (path := file_meant_by(source))}
    written = files | ({} if checkpoint is None else {"the checkpoint": Path(checkpoint)})
    for target, (role, source) in product(written.values(), read.items()):
        require(not same_file(target, source), f"cannot write {target}: it is {role} itself")
    for role, path in [*read.items(), *files.items()]:
        for place in _places(path):
            ours = checkpoint is not None and same_file(checkpoint, place.parent)
            # Another run's checkpoint would be damaged by an output, and would remove it on resuming.
            theirs = role in files and os.path.exists(place.parent / MANIFEST)
            require(
                not (is_reserved(place.name) and (ours or theirs)),
                f"{role} {path} lies inside the checkpoint {place.parent}, under a name that is kept for its "
                "files",
            )
    for path in files.values():
        require_writable(path)
    for (first, one), (second, other) in combinations(written.items(), 2):
        require(not same_file(one, other), f"{first} and {second} need different paths, but both are {other}")


def _places(path: Path) -> Iterator[Path]:
    """The path, and each one that its symbolic links lead through."""
    for _ in range(_MAX_LINKS):
        yield path
        if not os.path.islink(path):
            return
        path = path.parent / os.readlink(path)


def same_file(one: FilePath, other: FilePath) -> bool:
    """By any spelling or link, and whether or not the file exists yet."""
    try:
        return os.path.samefile(one, other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)
