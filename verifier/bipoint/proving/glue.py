"""Adding up a blend's allowances, which for a hundred parts takes long enough to need watching."""

import logging
import time

from flint import fmpq

from bipoint.files.blend_files import Design
from bipoint.files.typed import part_fields
from bipoint.model.numbers import format_rational
from bipoint.proof.blend import greatest_means, pieces
from bipoint.proving.result import VerifyResult

log = logging.getLogger(__name__)

REPORT_SECONDS = 1.0


def add_up_in_time(design: Design, deadline: float) -> bool:
    """Fill in the cached `design.value`, unless the monotonic time `deadline` comes first."""
    # Two kinds of client, and two ends of each piece.
    count, means, reported = 4 * len(pieces(design.parts)), [], time.monotonic()
    for mean in greatest_means(design.parts):
        means.append(mean)
        if (now := time.monotonic()) > deadline:
            return False
        if now > reported + REPORT_SECONDS:
            log.info(
                "adding up the allowances of %d parts: %d%%", len(design.parts), 100 * len(means) / count
            )
            reported = now
    vars(design)["value"] = max(means)
    return True


def out_of_time(design: Design, bound: fmpq, seconds: float) -> VerifyResult:
    reason = "the time limit was reached while the allowances were being added up, before the search began"
    parts, text = tuple(map(part_fields, design.parts)), format_rational(bound)
    return VerifyResult(
        verdict="undecided", bound=text, cells=0, seconds=round(seconds, 3), reason=reason, parts=parts
    )
