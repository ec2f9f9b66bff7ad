"""The figures on the format page."""

import re
from fractions import Fraction

from model import paper_formulas as paper
from proof import second_checker as second
from proof.comparing import both_readings
from proof.samples import FORMAT_PAGE, WORKED


def test_the_numbers_of_the_worked_example():
    _, claim, (_, (leaf, cell), _) = both_readings(WORKED)
    values = list(second.polar_values(claim, cell, leaf.text.removeprefix("polynomial")))
    page = FORMAT_PAGE.replace("−", "-")
    rows = [line.strip("|").split("|")[1:] for line in page.split("\n") if re.match(r"\| P_\d", line)]
    assert [[Fraction(entry) for entry in row[1:]] for row in rows] == [values[i::5] for i in range(5)]
    for b, column in ((Fraction(1, 2), 1), (Fraction(3, 4), 3)):
        for row in rows:
            formula = re.sub(r"(?<=[0-9)]) ?(?=[(bL])", "*", row[0].strip())
            formula = re.sub(r"[0-9]+", r"F(\g<0>)", formula)
            assert eval(formula, {"F": Fraction, "b": b, "L": 5 - (8 * b - 5)}) == Fraction(row[column])
    costs = re.findall(r"c\(([A-C1 ]+)\) = \(([0-9,]+)\)", page)
    assert len(costs) == 4
    for names, vector in costs:
        p = {name: int(name in names) for name in ("A1", "B1", "C1")}
        assert paper.cost_vector(p, []) == [int(entry) for entry in vector.split(",")]
