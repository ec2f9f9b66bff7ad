"""The method of schemes, in floating point and not trusted: the checker reads the finished file.

At a point, which is a b and a price for each scheme, the least bound that a mixture of policies can meet is a
linear program's value (`point`). A proof covers the prices with cones. For each cell (`decide`):

1. The two ends of the cell's b are solved in turn. The first leaves some room on the rays, and the second is
   fitted to it (`rays`). Each is an LP over all the cone's corners (`program`), which starts from the basis
   of the cell's parent (`hint`).
2. If both keep to the bound, they are rounded to the smallest integers that the checker accepts (`integers`).
3. If not, the LP is solved at the cone's centre too. Should even that exceed the bound, then either the value
   does, which stops the search, or b is halved. Prices that are huge and vary widely are capped (`caps`).
4. A cell that still fails is cut across the direction in which the rays that bind vary most (`cuts`). Cuts
   along one price at a time need several times the cells.

What becomes of a cell depends only on the claim, its path and its parent's hint.
"""
