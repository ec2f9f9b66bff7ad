"""The names of the files in a proof's checkpoint, which a run replaces and removes at will."""

import re

MANIFEST, LOCK = "bipoint-checkpoint.json.gz", "bipoint-checkpoint.lock"
DRAFT, RECORD_DRAFT = "bipoint-checkpoint.draft", "bipoint-checkpoint.part"
PIECES = re.compile(r"[0-9a-f]{32}\.piece")
DRAFTS = re.compile(rf"{re.escape(DRAFT)}(-[0-9a-f]{{8}})?")


def is_reserved(name: str) -> bool:
    return name in (MANIFEST, LOCK, RECORD_DRAFT) or bool(PIECES.fullmatch(name) or DRAFTS.fullmatch(name))
