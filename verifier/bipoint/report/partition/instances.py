"""The NLP's instances and binding algorithms, as tables."""

from collections.abc import Sequence

from bipoint.model.costs import classes
from bipoint.model.numbers import format_rational
from bipoint.model.sets import A, set_name, set_of
from bipoint.nlp.landscape.instance import Binding, Instance
from bipoint.proof.certificate import Witness
from bipoint.report.content import Block, Math, Paragraph, Table, Text, prose

NEAREST = (prose("nearest in $F_1$"), prose("nearest in $F_2$"))
_CLASS_HEADER = (*NEAREST, Math("D_1"), Math("D_2"))
BINDING_HEADER = ("opened in full", "and a share", "probability")


def instance_blocks(instance: Instance) -> list[Block]:
    sizes = ", ".join(f"{name} {size:.4g}" for name, size in instance.sizes.items())
    text = (
        f"The sets' sizes, as multiples of C's, are {sizes}. Each row is a class of clients with its total "
        "distances, at a bi-point cost of 1. Classes not listed are empty."
    )
    rows = [(group.f1, group.f2, f"{group.d1:.6f}", f"{group.d2:.6f}") for group in instance.clients]
    return [Paragraph(text), Table("The hardest instance found (estimates)", _CLASS_HEADER, rows)]


def witness_blocks(witness: Witness) -> list[Block]:
    pairs = zip(classes(len(witness.point)), witness.distances[0::2], witness.distances[1::2], strict=True)
    rows = [
        (set_name(set_of(A, x)), set_name(set_of(kind, y)), format_rational(first), format_rational(second))
        for (kind, x, y), first, second in pairs
        if first or second
    ]
    note = Paragraph("The total distances of each class of clients. Classes not listed are empty.")
    return [note, Table("The exact instance", _CLASS_HEADER, rows)]


def binding_rows(binding: Sequence[Binding]) -> list[tuple[Text, ...]]:
    rows: list[tuple[Text, ...]] = []
    for used in binding:
        opened, _, last = used.algorithm.partition(" : ")
        words = (
            ("the star rounding SR", "") if used.share is None else (opened, f"{used.share:.4f} of {last}")
        )
        rows.append((*words, f"{used.weight:.4f}"))
    return rows
