"""The extracted checker and the Python checker reject the same leaves of spoilt proofs with schemes."""

import gzip
import io
import random

import pytest
from flint import fmpq

from bipoint.model.numbers import parse_rational
from bipoint.model.shape import shape_of
from bipoint.proof.checker import check_batch, trees_of, walk
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines
from formal.pruning import NO_PROOF, header_and_nodes, pruned
from proof.samples import ROOT

# The verified checker takes no proof for only some b.
SAMPLES = sorted(path for path in ROOT.glob("tests/data/format-[45]/*.cert.gz") if "partial" not in path.name)
PUBLISHED = sorted(ROOT.glob("certificates/schemes-*.cert.gz"))
ROUNDS = 12


def nudged(number, generator):
    return number + generator.choice([-1, 1]) * (abs(number) >> generator.randrange(1, 14) or 1)


def mutated(leaf, count, generator):
    (_, resolution), *terms = (part.split() for part in leaf.split(";"))
    resolution, terms = int(resolution), [[*map(int, term)] for term in terms]
    terms, caps = terms[: 2 * count], {a: form for a, *form in terms[2 * count :]}
    scheme = generator.choice([a for a in range(count) if terms[a][0] or terms[count + a][0]])
    term = terms[scheme + generator.choice([0, count])]
    match generator.randrange(11):
        case 0 | 1 | 2:
            place = generator.randrange(len(term))
            term[place] = nudged(term[place], generator)
        case 3:
            step = nudged(term[0], generator) - term[0]
            terms[scheme][0] += step
            terms[count + generator.randrange(count)][0] += step
        case 4:
            resolution = nudged(resolution, generator)
        case 5 if caps:
            form = generator.choice([*caps.values()])
            form[generator.randrange(count)] += generator.choice([-1, 1])
        case 6 if caps:
            del caps[generator.choice([*caps])]
        case 5 | 6 | 7:
            source = generator.randrange(count)
            caps[generator.randrange(count) + 1] = [int(a == source) for a in range(count)]
        case 8 | 9 if len(term) > 2:
            # With routes, two chances in a row mostly differ only in the band of the first neighbour.
            place = generator.randrange(1, len(term) - 1)
            term[place : place + 2] = term[place + 1], term[place]
    parts = [["mixture", resolution], *terms, *([a, *caps[a]] for a in sorted(caps))]
    return ";".join(" ".join(map(str, part)) for part in parts)


def mutated_header(head, generator):
    """Move the bound, a breakpoint, a knot or a coin a little, or leave all as they are."""
    head = [line.split() for line in head]
    movable = [line for line in head if line[0] in ("bound", "g", "knots") or "coin" in line]
    line = generator.choice([line for line in movable if len(line) > 1])
    line[-1] = str(
        parse_rational(line[-1]) * (1 + fmpq(generator.randint(-1, 1), 10 ** generator.randint(3, 6)))
    )
    return [" ".join(line) for line in head]


def no_mixture(setting):
    """A leaf of the right shape that proves nothing."""
    lengths = [layout.length for layout in shape_of(setting).layouts]
    return ";".join(["mixture 1", *(" ".join("0" * (1 + length)) for length in lengths * 2)])


def lines_of(texts):
    return Lines(io.BytesIO("\n".join(texts).encode()))


def sampled_trees(claim, nodes, generator):
    """A few leaves of each kind, with the splits that lead to them."""
    kept = set()
    m = max(setting.m for setting in claim.ranges if setting.schemes)
    for kinds, count in [("mixture", 24 if m < 3 else 3), (("interval", "polynomial"), 8)]:
        leaves = [number for number, line in nodes if line.startswith(kinds)]
        kept.update(generator.sample(leaves, min(len(leaves), count)))
    stubs = [no_mixture(setting) if setting.schemes else NO_PROOF for setting in claim.ranges]
    nodes = iter(nodes)
    return [line for stub in stubs for line in pruned(nodes, kept, stub)], stubs


@pytest.mark.parametrize("path", SAMPLES + PUBLISHED, ids=lambda path: path.name)
def test_both_checkers_reject_the_same_leaves(verified, path):
    generator, outcomes = random.Random(path.name), set()
    claim, head, nodes = header_and_nodes(path)
    trees, stubs = sampled_trees(claim, nodes, generator)
    read_claim(lines := lines_of([*head, *trees]))
    # No mutation moves a cell, so the cones are split once.
    leaves = [[*walk(lines, root)] for _, root in trees_of(claim)]
    for _ in range(ROUNDS):
        text, broken = [*mutated_header(head, generator), *trees, "end"], []
        for (tree, _), its_leaves in zip(trees_of(read_claim(lines_of(text))), leaves, strict=True):
            for leaf in its_leaves:
                if leaf.text in stubs:
                    broken.append(leaf.number)
                    continue
                if tree.kind == "range":
                    text[leaf.number - 1] = mutated(leaf.text, len(tree.range.schemes), generator)
                flaw = check_batch(tree, [leaf._replace(text=text[leaf.number - 1])])[1]
                broken += [leaf.number] if flaw else []
                outcomes.add((tree.kind, bool(flaw)))
        assert verified("\n".join(text)).broken == broken
    assert {("range", False), ("range", True)} <= outcomes


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_both_checkers_give_a_sample_the_same_c(verified, path):
    claim = read_claim(Lines(io.BytesIO(gzip.decompress(path.read_bytes()))))
    result = verified(path.read_bytes())
    assert result.returncode == 0 and f", with k + {claim.c} t facilities\n" in result.stdout
