"""Bad certificates, each named for its flaw, with the reason and the line of its rejection.

Each has one flaw and is otherwise complete, so that a checker blind to that flaw accepts it. `<<` marks the
line at which it must be rejected. For m = 1 the true value is 1.366, so a bound below that is false.
Those of format 3 are in `blend_corpus.py`, and those of schemes in `scheme_corpus.py`.
"""

import gzip

from proof.blend_corpus import BAD_BLENDS
from proof.builders import (
    INTERVAL_FAILS,
    POLYNOMIAL_FAILS,
    SR,
    case,
    certificate,
    deep,
    edited,
    first_batch_only,
    first_batch_twice,
    handed_out,
    instance,
    last_leaves_lost,
    layer,
    layer_leaf,
    limit,
    many_corners,
    marked,
    middle,
    packed,
    regimes,
    second_batch_lost,
    spliced,
    weighted,
    with_chain,
    with_span,
)
from proof.samples import LOWER, UPPER, WORKED
from proof.scheme_corpus import BAD_SCHEMES

GOOD = certificate(SR)
# Leaves 32 to 63, the second batch, are all wrong.
WRONG_BATCH = spliced(deep(69), lambda lines: [*lines[:106], *["interval 0 0"] * 32, *lines[138:]])
M2 = {"g": "1/2"}

HEADERS = {
    "empty-file": case("file ends before", "<<"),
    "not-a-certificate": case("expected 'bipoint-certificate'", "<html><<\n"),
    "unknown-version": case("unknown format version 6", certificate(SR, version="6<<")),
    "unknown-kind": case("unknown kind", edited(LOWER, "kind lower", "kind exact<<")),
    "misspelt-keyword": case("expected 'bound'", edited(GOOD, "bound 3", "limit 3<<")),
    "bound-is-no-number": case("is not a number", certificate(SR, bound="inf<<")),
    "bound-divides-by-zero": case("is not a number", certificate(SR, bound="3/0<<")),
    "g-above-one": case("between 0 and 1", certificate(*regimes(2), g="2<<")),
    "g-is-zero": case("between 0 and 1", certificate(*regimes(2), g="0<<")),
    "g-is-one": case("between 0 and 1", certificate(*regimes(2), g="1<<")),
    "g-unsorted": case("must increase", certificate(*regimes(3), g="0.8 0.6<<")),
    "g-repeated": case("must increase", certificate(*regimes(3), g="0.6 3/5<<")),
    "negative-count-of-chains": case("number of chains", certificate(SR, chains="-1<<")),
    "chain-without-colon": case("exactly one ':'", with_chain("A1 A2 C2 C1")),
    "chain-for-another-m": case("not a set for m=2", with_chain("A1 A2 A3 : C3 C2 C1")),
    "chain-names-a-set-twice": case("names a set twice", with_chain("A1 A2 : C2 C1 C2")),
    "chain-without-backup": case("At or B1..Bt or Ct..Cm", with_chain("A1 B2 : C2 C1")),
    "chain-with-half-a-backup": case("At or B1..Bt", with_chain("A1 C2 A3 : C3 A2 C1", g="0.5 0.7")),
    "chain-with-neither-a1-nor-b1": case("exactly one of A1 and B1", with_chain("C1 A2 : C2")),
    "chain-adds-b1": case("must not add A1 or B1", with_chain("A1 A2 : B1 C2 C1")),
    "chain-starts-too-large": case("at most one of A2, B2, C2", with_chain("A1 A2 B2 : C1")),
    "chain-ends-without-c1": case("end with C1", with_chain("A1 A2 : C2")),
    "chain-ends-too-small": case("at least two of A2, B2, C2", with_chain("A1 A2 : C1")),
}

TREES = {
    "header-alone": case("file ends before", GOOD[: GOOD.index(SR)] + "<<"),
    "no-tree": case("still has no leaf", certificate("end<<", bound="1").removesuffix("end\n")),
    "no-tree-and-two-ends": case("still has no leaf", certificate("end<<", bound="1")),
    "splits-but-no-leaves": case("still has no leaf", certificate("split -1 2", "end<<", bound="1")),
    "hard-half-left-out": case(
        "still has no leaf", certificate("split -1 100", "interval 0 0;1 1 2", "end<<", bound="1.1")
    ),
    "unknown-node": case("expected a split or a leaf", certificate("trivial<<")),
    "leaf-in-place-of-end": case("expected 'end'", edited(GOOD, "end", f"{SR}<<")),
    "no-end": case("file ends before", edited(GOOD, "end\n", "<<")),
    "text-after-end": case("data after 'end'", GOOD + "bound 1<<\n"),
    "plane-of-zeros": case("not pass through the interior", certificate("split 0 0<<", SR, SR)),
    "plane-touches-the-cell": case("not pass through the interior", certificate("split 0 1<<", SR, SR)),
    "plane-misses-the-cell": case("not pass through the interior", certificate("split -2 1<<", SR, SR)),
    "plane-for-another-m": case("takes 2 value(s), not 3", certificate("split -1 2 7<<", SR, SR)),
    "integer-with-underscore": case("is not an integer", certificate("interval 1_0 0<<")),
    "fractional-multiplier": case("is not an integer", certificate("interval 0.5 0<<")),
    "worked-leaves-swapped": case(
        "does not reach",
        spliced(WORKED, lambda lines: [*lines[:10], lines[11], lines[10] + "<<", *lines[12:]]),
    ),
    "batch-lost": handed_out(second_batch_lost, "never checked", WRONG_BATCH),
    "batch-replaced-by-a-repeat": handed_out(first_batch_twice, "never checked", WRONG_BATCH),
    "batches-not-read-to-the-end": handed_out(first_batch_only, "not read to its end", WRONG_BATCH),
    "batch-cut-short": handed_out(last_leaves_lost, "never checked", certificate("interval 0 0", bound="1")),
}

INTERVAL_LEAVES = {
    "interval-multipliers-all-zero": case("all zero", certificate("interval 0 0<<", bound="1")),
    "interval-false-bound": case(INTERVAL_FAILS, certificate(f"{SR}<<", bound="1.3")),
    "interval-misses-by-a-hair": case(INTERVAL_FAILS, certificate(f"{SR}<<", bound="2." + "9" * 90)),
    "interval-negative-sr": case("multiplier is negative", middle("interval -1 0;9 1 2", bound="9")),
    "interval-negative-order": case("multiplier is negative", certificate("interval 9 -1<<", bound="9")),
    "interval-negative-weight": case("multiplier is negative", middle("interval 9 0;-1 1 2", bound="9")),
    "interval-across-regimes": case("more than one regime", certificate(f"{SR}<<", **M2)),
    "interval-edge-outside-the-chains": case(
        "not among the claim's", middle("interval 9 0;1 2 2", bound="9", chains="1\nA1 : C1")
    ),
    "interval-edge-with-no-chains": case("not among", certificate("interval 9 0;0 1 2<<", chains="0")),
    "interval-opens-a1-and-b1": case("not among the claim's", middle("interval 0 0;1 3 2", bound="9")),
    "interval-opens-neither-a1-nor-b1": case("not among the claim's", middle("interval 9 0;1 0 2")),
    "interval-family-of-another-m": case("not among the claim's", middle("interval 9 0;1 9 2")),
    "interval-negative-family": case("not among the claim's", middle("interval 9 0;1 -7 2")),
    "interval-adds-a-set-twice": case("not among the claim's", middle("interval 9 0;1 1 2 2")),
    "interval-second-step-is-no-edge": case("not among the claim's", middle("interval 9 0;1 1 2 1")),
    "interval-set-of-another-m": case("lies outside 0..2", middle("interval 9 0;1 1 3")),
    "interval-stretch-of-no-sets": case("weight, family, sets", middle("interval 9 0;1 1")),
    "interval-starts-with-too-many": case(
        "more than k",
        certificate("split -1 0 1", "split -1 2 0", "interval 9 0;1 41 2<<", SR, SR, bound="9", **M2),
    ),
    "interval-ends-with-too-few": case(
        "fewer than k",
        certificate("split -1 0 1", "split -1 2 0", "interval 9 0;1 9 5<<", SR, SR, bound="9", **M2),
    ),
    "interval-only-first-variable-fails": case(INTERVAL_FAILS, middle("interval 0 0;1 1 2", bound="7/2")),
    "interval-only-last-variable-fails": case(
        INTERVAL_FAILS, certificate("split -1 4", "interval 1 0;1 1 2;2 2 2<<", SR)
    ),
}

POLYNOMIAL_LEAVES = {
    "polynomial-multipliers-all-zero": case(
        POLYNOMIAL_FAILS, certificate("polynomial 0 0 0 0 0 0<<", bound="1")
    ),
    "polynomial-edge-weights-zero": case(
        POLYNOMIAL_FAILS, certificate("polynomial 0 0 0 0 0 0;1 2 0 0<<", bound="1")
    ),
    "polynomial-negative-bound": case(
        POLYNOMIAL_FAILS, certificate("polynomial 2 0 0 0 1 0<<", bound="-100")
    ),
    "polynomial-negative-sr": case("is negative", middle("polynomial -1 0 0 0 0 0;1 2 9 0", bound="9")),
    "polynomial-negative-order": case("is negative", middle("polynomial 9 0 -1 0 0 0", bound="9")),
    "polynomial-negative-floor": case("is negative", middle("polynomial 9 0 0 0 -1 0", bound="9")),
    "polynomial-weight-negative-at-last-vertex": case(
        "is negative", middle("polynomial 9 0 0 0 0 0;1 2 1 -2", bound="9")
    ),
    "polynomial-weight-negative-at-first-vertex": case(
        "is negative", middle("polynomial 9 0 0 0 0 0;1 2 1 2", bound="9")
    ),
    "polynomial-term-too-short": case("family, set, 2 coeff", middle("polynomial 9 0 0 0 0 0;1 2 1")),
    "polynomial-edge-outside-the-chains": case(
        "not among", middle("polynomial 9 0 0 0 0 0;2 2 1 0", bound="9", chains="1\nA1 : C1")
    ),
    "polynomial-edge-absent-from-part-of-the-cell": case(
        "fewer than k",
        certificate("split -1 0 1", "polynomial 9 0 0 0 0 0 8 0 0;9 5 1 0 0<<", SR, **M2),
    ),
    "polynomial-across-regimes": case(
        "more than one regime", certificate("split -2 0 1", "polynomial 9 0 0 0 0 0 8 0 0<<", SR, **M2)
    ),
    "polynomial-on-an-unbounded-cell": case(
        "unbounded cell",
        certificate(
            *("split -1 0 1", SR, "split -1 -1 1", SR, "split -1 4 0", SR, "split -3 4 0"),
            *("polynomial 0 0 0 0 0 0 0 0 0;9 4 2 0 1<<", SR),
            bound="100",
            **M2,
        ),
    ),
    "polynomial-floor-equals-the-weight": case(POLYNOMIAL_FAILS, middle("polynomial 1 0 0 0 1 0", bound="9")),
    "polynomial-only-p0-fails": case(POLYNOMIAL_FAILS, middle("polynomial 1 0 0 0 2 0", bound="9")),
    "polynomial-only-first-variable-fails": case(
        POLYNOMIAL_FAILS, middle("polynomial 0 0 0 0 2 -1;1 2 4 -1")
    ),
    "polynomial-only-last-variable-fails": case(
        POLYNOMIAL_FAILS, middle("polynomial 4 3 0 0 7 3;1 2 3 -2;2 2 5 1", bound="5/2")
    ),
    "polynomial-only-first-vertex-fails": case(
        POLYNOMIAL_FAILS, middle("polynomial 4 3 0 0 9 3;1 2 4 4;2 2 2 0", bound="5/2")
    ),
    "polynomial-only-last-vertex-fails": case(
        POLYNOMIAL_FAILS, middle("polynomial 1 1 0 0 2 -2;1 2 6 -6;2 2 5 0")
    ),
    "polynomial-only-the-mixed-pair-fails": case(
        POLYNOMIAL_FAILS, middle("polynomial 4 3 0 0 7 3;1 2 3 -2;2 2 5 1", bound="5/2")
    ),
}

INSTANCES = {
    "ratio-below-the-bound": case("ratio is below", instance("1/2", "1 0 1 1", bound="2")),
    "sr-is-the-cheapest": case("ratio is below", instance("9/10", "1 0 1 0", bound="1.0001", chains="0")),
    "b-above-one": case("point lies outside", instance("2", "1 1 0 0", bound="-9")),
    "gamma-negative": case("point lies outside", instance("1/2 -1", "1 1" + " 0" * 14, **M2)),
    "distance-negative": case("distance is negative", instance("1/2", "-1 0 9 2", bound="0")),
    "d2-above-d1": case("D2 > D1", instance("1/2", "0 0 0 1")),
    "distances-all-zero": case("bi-point cost is zero", instance("1/2", "0 0 0 0")),
    "free-bipoint-solution": case("bi-point cost is zero", instance("1", "1 0 0 0")),
    "clients-of-empty-c1": case(
        "empty set C1", instance("1/2 1", "1 0" + " 0" * 6 + " 1" + " 0" * 7, bound="0", **M2)
    ),
    "clients-of-empty-a2": case(
        "empty set A2", instance("1/2 0", "1 0 0 0 0 1" + " 0" * 10, bound="0", **M2)
    ),
    "one-distance-short": case("takes 4 value(s), not 3", instance("1/2", "1 0 1")),
}

# A1 A2 is the family 9 and B1 B2 is 18. The sets A1, B1, C1, A2, B2, C2 are 0 to 5.
SPANS = {
    "span-in-format-1": case("a term is not", with_span("9 2 5", version=1)),
    "span-under-a-list-of-chains": case("needs 'chains all'", with_span("9 2 5", chains="1\nA1 A2 : C1 C2")),
    "span-with-two-bs": case("more than one B", with_span("73 4 7 2 5 8", g="1/2 3/4")),
    "span-with-a1": case("not among the claim's", with_span("18 2 5 0")),
    "span-with-b1": case("not among the claim's", with_span("9 2 5 1")),
    "span-with-b1-for-a-family-without": case("not among the claim's", with_span("8 1 2 5")),
    "span-repeats-a-set": case("not among the claim's", with_span("9 2 5 2")),
    "span-fills-an-open-set": case("not among the claim's", with_span("9 2 5 3")),
    "span-without-backup": case("not among the claim's", with_span("1 3 2 5")),
    "span-set-of-another-m": case("lies outside 0..5", with_span("9 2 5 8")),
    "span-of-no-sets": case("a term is not", with_span("9")),
    "span-ends-with-too-few": case("fewer than k", with_span("9 4 5")),
    "span-starts-with-too-many": case("more than k", with_span("41 4 2")),
}

# On the middle cell, this leaf proves any bound above 3. The greatest weight there is 7/4, the least 5/4.
SR_POLYNOMIAL = "polynomial 9 0 0 0 8 0"
WEIGHTS = {
    "weight-in-format-1": case("expected 'chains'", certificate(SR, weight="1 0<<")),
    "weight-after-the-chains": case("a split or a leaf", certificate("weight 1 0<<", SR, version=2)),
    "weight-twice": case("expected 'chains'", certificate(SR, **weighted("1 0\nweight 1 0<<"))),
    "weight-of-three-numbers": case("takes 2 value(s), not 3", certificate(SR, **weighted("1 0 0<<"))),
    "weight-zero-at-b-0": case("must be positive", certificate(SR, **weighted("0 1<<"))),
    "weight-zero-at-b-1": case("must be positive", certificate(SR, **weighted("1 -1<<"))),
    "weight-negative": case("must be positive", certificate(SR, bound="-3", **weighted("-1 0<<"))),
    "interval-ignores-the-weight": case(INTERVAL_FAILS, certificate(f"{SR}<<", **weighted("2 0"))),
    "interval-needs-the-weight-at-least-b": case(
        INTERVAL_FAILS, certificate(f"{SR}<<", bound="5.99", **weighted("1 1"))
    ),
    "interval-needs-the-weight-at-greatest-b": case(
        INTERVAL_FAILS, certificate(f"{SR}<<", bound="5.99", **weighted("2 -1"))
    ),
    "polynomial-needs-the-weight-at-least-b": case(
        POLYNOMIAL_FAILS, middle(SR_POLYNOMIAL, bound="5.25", **weighted("1 1"))
    ),
    "polynomial-needs-the-weight-at-greatest-b": case(
        POLYNOMIAL_FAILS, middle(SR_POLYNOMIAL, bound="5.25", **weighted("2 -1"))
    ),
    # This instance has the ratio 4/3.
    "instance-ignores-the-weight": case("ratio is below", instance("1/2", "1 0 1 1", **weighted("0.7 0"))),
    "instance-needs-the-weight-of-another-b": case(
        "ratio is below", instance("1/2", "1 0 1 1", bound="2.001", **weighted("1 1"))
    ),
}

LAYER_FAILS = "does not reach the bound on its whole cell"
# Instances for m = 2, with the ratios 1, (1 + g)/2 and (1 + 1/g)/5.
FLAT = layer_leaf("1/2 0", {0: "1 1"})
RISING = layer_leaf("1/2 0", {0: "2 0", 4: "1 1"})
FALLING = layer_leaf("1/2 1", {3: "1 1", 7: "8 0"})
# At g = 0 every edge has a ratio of 3/4 or more here, but B1 alone has 1/2: opening C does harm.
SPARING = layer_leaf("1/2 0", {0: "2 1", 4: "0 1"})
FLAT_M3 = layer_leaf("1/2 0 0", {0: "1 1"}, m=3)
LAYERS = {
    "layer-in-format-1": case("unknown kind", edited(layer(FLAT, version=1), "layer", "layer<<")),
    "layer-of-m-0": case("m must lie between", layer(m="0<<")),
    "layer-of-m-7": case("m must lie between", layer(m="7<<")),
    "layer-with-a-weight": case("expected 'point'", layer("weight 1 0<<", FLAT)),
    "layer-with-no-tree": case("still has no leaf", layer("end<<", bound="2").removesuffix("end\n")),
    "layer-leaves-out-a-half": case("still has no leaf", layer("split -1 2", FLAT, "end<<")),
    "layer-with-a-leaf-too-many": case("expected 'end'", layer(FLAT, FLAT + "<<")),
    "layer-plane-outside-the-order": case(
        "not pass through the interior", layer("split 0 1 -1<<", FLAT_M3, FLAT_M3, m=3)
    ),
    "layer-plane-at-g-0": case("not pass through the interior", layer("split 0 1<<", FLAT, FLAT)),
    "layer-plane-of-an-upper-bound": case("takes 2 value(s), not 3", layer("split -1 2 0<<", FLAT, FLAT)),
    "layer-with-an-interval-leaf": case("expected 'point'", layer(SR + "<<")),
    "upper-bound-with-an-instance": case("a split or a leaf", certificate(FLAT + "<<", version=2, **M2)),
    "layer-leaf-without-distances": case("expected 'distances'", layer("point 1/2 0<<")),
    "layer-leaf-of-three-parts": case("is not a number", layer(FLAT + ";<<")),
    "layer-leaf-of-another-m": case("takes 2 value(s), not 3", layer(FLAT_M3 + "<<")),
    "layer-clients-of-an-empty-set": case("empty set A2", layer(layer_leaf("1/2 0", {3: "1 1"}) + "<<")),
    "layer-misses-by-a-hair": case(LAYER_FAILS, layer(FLAT + "<<", bound="1." + "0" * 90 + "1")),
    "layer-fails-only-near-g-0": case(LAYER_FAILS, layer(RISING + "<<", bound="0.500001")),
    "layer-fails-only-near-g-1": case(
        LAYER_FAILS, layer("split -1 2", FLAT, FALLING + "<<", bound="0.400001")
    ),
    "layer-fails-only-for-both-a1-and-b1": case(LAYER_FAILS, layer(SPARING + "<<", bound="3/4")),
    "layer-leaves-swapped": case(LAYER_FAILS, layer("split -1 2", RISING + "<<", FALLING, bound="0.6")),
}

REAL_PROOFS_SPOILT = {
    "another-g-in-a-lower-bound": case("ratio is below", marked(edited(LOWER, "g 0.6586", "g 0.7"), 17)),
    "higher-lower-bound": case("ratio is below", marked(edited(LOWER, "1.310188", "1.310189"), 17)),
    "upper-called-lower": case("expected 'point'", marked(edited(UPPER, "kind upper", "kind lower"), 16)),
    "lower-called-upper": case("a split or a leaf", marked(edited(LOWER, "kind lower", "kind upper"), 16)),
    "lower-bound-in-the-header": case("does not reach", marked(edited(UPPER, "1.3103", "1.3101"), 39)),
    "another-g-in-the-header": case("does not reach", marked(edited(UPPER, "g 0.6586", "g 0.6"), 32)),
    "chain-dropped-from-the-header": case(
        "not among", marked(edited(UPPER, "chains 10\nA1 A2 : C2 C1", "chains 9"), 20)
    ),
    "leaves-swapped": case(
        "fewer than k", spliced(UPPER, lambda lines: [*lines[:21], lines[22] + "<<", lines[21], *lines[23:]])
    ),
    "leaf-missing": case(
        "fewer than k", spliced(UPPER, lambda lines: [*lines[:21], lines[22] + "<<", *lines[23:]])
    ),
    "last-leaf-missing": case("still has no leaf", spliced(UPPER, lambda lines: [*lines[:-3], "end<<"])),
    "cut-off-at-a-line": case("file ends before", spliced(UPPER, lambda lines: [*lines[:40], "<<"])),
}

PACKED = gzip.compress(GOOD.encode(), mtime=0)
FILES = {
    "gzip-without-its-trailer": packed("cut short", PACKED[:-8]),
    "gzip-cut-in-half": packed("cut short", PACKED[: len(PACKED) // 2]),
    "gzip-with-a-wrong-checksum": packed("damaged", PACKED[:-8] + bytes(4) + PACKED[-4:]),
    "bytes-after-the-gzip-stream": packed("after the compressed stream", PACKED + b"\n"),
    "zeros-after-the-gzip-stream": packed("after the compressed stream", PACKED + bytes(512)),
    "two-certificates-in-two-gzip-members": packed("data after 'end'", PACKED + PACKED),
    "second-gzip-member-cut-short": packed("cut short", PACKED + gzip.compress(b"")[:-1]),
    "junk-that-starts-like-a-gzip-member": packed("damaged", PACKED + b"\x1f\x8bjunk"),
    "number-too-long": limit("more than 100 characters", certificate(f"interval {'1' * 101} 0<<")),
    "bound-too-long": limit("more than 100 characters", certificate(SR, bound="3" * 101 + "<<")),
    "exponent-too-long": case("is not a number", certificate(SR, bound="1e100<<")),
    "m-too-large": limit("limit is m=6", certificate(*regimes(7), g=".1 .2 .3 .4 .5 .6<<")),
    "too-many-chains": limit("limit of 20000", certificate(SR, chains="20001<<")),
    "too-many-blank-lines": limit("blank lines in a row", certificate("\n" * 1000 + SR + "<<")),
    "line-too-long": limit("longer than the limit", certificate(SR.ljust(65537) + "<<")),
    "too-many-terms": limit("limit of 1000 terms", certificate(SR + ";0 1 2" * 1001 + "<<")),
    "tree-too-deep": limit("deeper than the limit", marked(deep(201), 206)),
    "expands-too-much": packed(
        "expands more than", gzip.compress(certificate(*[" " * 60_000] * 40, SR).encode())
    ),
    "members-expand-too-much": packed(
        "expands more than", PACKED + gzip.compress(b" " * 60_000 + b"\n") * 40
    ),
    "too-many-corners": limit("more than 500 corners", many_corners()),
}

CORPUS = HEADERS | TREES | INTERVAL_LEAVES | POLYNOMIAL_LEAVES | INSTANCES | REAL_PROOFS_SPOILT | FILES
CORPUS |= SPANS | WEIGHTS | LAYERS | BAD_BLENDS | BAD_SCHEMES

# The same builders without the flaws: what format 2 must accept.
GOOD_IN_FORMAT_2 = {
    name: text.replace("<<", "")
    for name, text in {
        "nothing-new": certificate(SR, version=2),
        "span": with_span("9 2 5"),
        "span-with-a-b": with_span("9 4 2 5"),
        "span-with-an-a": with_span("18 5 3 2"),
        "span-m3": with_span("73 7 2 5 8", g="1/2 3/4"),
        "weighted-interval": certificate(SR, bound="6", **weighted("2 -1")),
        "weighted-polynomial": middle(SR_POLYNOMIAL, bound="5.2501", **weighted("1 1")),
        "weighted-polynomial-falling": middle(SR_POLYNOMIAL, bound="5.2501", **weighted("2 -1")),
        "weighted-instance": instance("1/2", "1 0 1 1", bound="2", **weighted("1 1")),
        "layer-m1": layer("point 1/2 ; distances 1 0 1 1", m=1, bound="4/3"),
        "layer-rising": layer(RISING, bound="1/2"),
        "layer-falling": layer("split -1 2", FLAT, FALLING, bound="0.4"),
        "layer-sparing": layer(SPARING, bound="1/2"),
        "layer-halves": layer("split -1 2", FALLING, RISING, bound="0.6"),
        "layer-slanted": layer("split -1 1 1", FLAT_M3, FLAT_M3, m=3),
    }.items()
}
