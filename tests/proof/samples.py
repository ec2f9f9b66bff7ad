"""Good certificates, and the two checkers as functions of a certificate's text."""

import gzip
import io
import re
from pathlib import Path

from bipoint.proof.checker import check_certificate
from proof import second_checker

ROOT = Path(__file__).parents[2]
FROZEN = ROOT / "tests/data/format-1"
FROZEN_2 = ROOT / "tests/data/format-2"
FROZEN_3 = ROOT / "tests/data/format-3"
FROZEN_4 = ROOT / "tests/data/format-4"
FROZEN_5 = ROOT / "tests/data/format-5"
FORMAT_PAGE = (ROOT / "docs/certificate-format.md").read_text(encoding="utf-8")
WORKED = re.search(r"```certificate\n(.*?)```", FORMAT_PAGE, re.DOTALL)[1]
UPPER, LOWER, UPPER_M3 = (
    gzip.decompress((FROZEN / f"{name}.cert.gz").read_bytes()).decode()
    for name in ("m2-upper", "m2-lower", "m3-upper")
)
LAYER, LAYER_M3 = (
    gzip.decompress((FROZEN_2 / f"{name}.cert.gz").read_bytes()).decode() for name in ("m2-layer", "m3-layer")
)
BLEND, MIXED_BLEND = (
    gzip.decompress((FROZEN_3 / f"{name}.cert.gz").read_bytes()).decode()
    for name in ("m2-blend", "m3-mixed-blend")
)
SCHEMES, SCHEMES_M2 = (
    gzip.decompress((FROZEN_4 / f"m{m}-schemes.cert.gz").read_bytes()).decode() for m in (1, 2)
)
ROUTED, PARTIAL = (
    gzip.decompress((FROZEN_5 / f"{name}.cert.gz").read_bytes()).decode()
    for name in ("m2-routes", "m1-partial")
)


def verdict_on(content, mapper=map):
    return check_certificate(io.BytesIO(content.encode() if isinstance(content, str) else content), mapper)


def second_accepts(text):
    try:
        second_checker.check(text)
    except second_checker.Rejected:
        return False
    return True
