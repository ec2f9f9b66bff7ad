"""The theorem that opens docs/proof/ is the one that the best published certificate claims."""

import re
from pathlib import Path

from bipoint.model.numbers import parse_rational
from bipoint.model.schemes import Coin
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines

ROOT = next(folder for folder in Path(__file__).parents if (folder / "certificates.mk").exists())
NUMBER = r"(\d+(?:\.\d+)?)"


def best_certificate():
    variables = dict(re.findall(r"^(\w+) = (.*)$", (ROOT / "certificates.mk").read_text(), re.MULTILINE))
    name = re.sub(r"\$\((\w+)\)", lambda found: variables[found[1]], variables["BEST"])
    return f"certificates/{name}.cert.gz"


def test_the_numerals_of_the_theorem_are_those_of_the_best_certificate():
    page = " ".join((ROOT / "docs/proof/README.md").read_text(encoding="utf-8").split())

    def stated(sentence):
        (found,) = re.finditer(re.escape(sentence).replace("@", NUMBER), page)
        return [parse_rational(number) for number in found.groups()]

    assert re.findall(r"certificates/[\w.-]+\.cert\.gz", page) == [best_certificate()]
    with open(ROOT / best_certificate(), "rb") as file:
        claim = read_claim(Lines(file))
    assert claim.kind == "schemes"
    assert stated("Let $T = @$ and $c = @$.") == [claim.bound, claim.c]
    in_coq = re.search(rf"rounding_within (\d+) {NUMBER}", (ROOT / "formal/Theorems/Best.v").read_text())
    assert list(map(parse_rational, in_coq.groups())) == [claim.c, claim.bound]

    ranges = [setting for setting in claim.ranges if setting.schemes]
    coins = [scheme.x for setting in ranges for scheme in setting.schemes if isinstance(scheme, Coin)]
    least, greatest = stated("lie between $@$ and $@$,")
    assert least <= min(coins) and max(coins) <= greatest
    (sigma,) = stated(r"$\sigma \ge @$")
    assert sigma <= min(x * (1 - x) ** 2 for x in (least, greatest))
    assert (2 + 2 * claim.bound / sigma).ceil() == claim.c

    low, high = stated("uses six schemes for $b$ between about @ and @.")
    assert {len(setting.schemes) for setting in ranges} == {6}
    assert max(abs(low - ranges[0].low), abs(high - ranges[-1].high)) <= parse_rational("0.01")
