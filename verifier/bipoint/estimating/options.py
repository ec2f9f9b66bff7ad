"""The keywords that the signatures of `worst` and `tune` share, for type checkers."""

from typing import TypedDict

from bipoint.climbing import Reporter
from bipoint.files.typed import Numbers


class Options(TypedDict, total=False):
    weight: Numbers | None
    starts: int | None
    seed: int
    jobs: int | None
    scheduler: str | None
    progress: Reporter
