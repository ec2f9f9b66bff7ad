from dataclasses import dataclass, field
from pathlib import Path

from flint import fmpq

import bipoint
from bipoint.files.display import readable


@dataclass
class Inner:
    share: fmpq


@readable
@dataclass
class Result:
    shown: object
    absent: None = None
    hidden: int = field(default=1, repr=False)


def test_a_short_result_takes_one_line_with_exact_decimals():
    result = Result({"a": [Inner(fmpq(6586, 10000)), (Path("proof"),), 0.1 + 0.2]})
    assert repr(result) == "Result(shown={'a': [Inner(share=0.6586), ('proof',), 0.3]})"


def test_a_long_list_is_cut_short_and_counted():
    assert repr(Result(list(range(10**5)))) == "Result(shown=[0, 1, 2, 3, 4, 5, ... 100000 in all])"


def test_chains_show_their_names_one_to_a_line():
    chains = bipoint.generate_chains(2)
    assert repr(Result(chains)).splitlines()[2:4] == [f"        <Chain {chain}>," for chain in chains[:2]]
