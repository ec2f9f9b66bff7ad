"""The search for a proof. It works in floating point and is not trusted: the checker reads the finished file.

The tree starts with cuts at b = 7/8 and along the regime planes. Then, for each cell (`decide`):

1. The point LP gives V at the centre. If that exceeds the bound, the instance is rounded to an exact witness
   that refutes it. Climbs of V run beside the tree (`goal`), and catch most false bounds sooner.
2. The interval LP is tried where the gap to the bound is wide, and where the cell is unbounded or reaches
   b = 1.
3. The polynomial LP is tried unless the spans that exist on the whole cell already fall short at its centre.
   It starts with the spans that bind, those that the parent leant on (`hint`) and some cheap ones, and brings
   in those of the best reduced costs. A list of chains allows only edges.
4. Multipliers are rounded to the fewest bits that pass (`integers`). Where the margin is thin, the checker's
   rule is asked at once. If none pass, the cell is split.

HiGHS solves the first two LPs, with rows added as they are violated, and `interior` solves the third.

A split (`splitting`) is one of these:

- a kink, R_S = 0, where an edge that binds at the centre is absent from part of the cell and no span makes up
  for it;
- a plane of constant p_W, where a binding edge's set vanishes at a corner of a small cell. There p_W is 0/0,
  and no cut of an axis narrows its range;
- the tail, γ_t = 8, 16 …, of an unbounded cell;
- otherwise the widest axis. The width in b counts most, since V is sharply peaked in b.

`--relaxation interval` skips step 3 and the first two cuts. That is the paper's relaxation, but with exact
ranges for the p_W and one axis halved at a time.

What becomes of a cell depends only on the claim, its path and its parent's hint, and BLAS runs on one thread.
That is why workers and interruptions do not change the certificate.
"""
