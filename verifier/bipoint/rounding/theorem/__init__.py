"""The algorithm of the theorem on schemes, in floating point. `docs/proof/8-algorithm.md` has its pseudocode.

`geometry` reads an instance as the schemes see it. `policies` finds each scheme's best policy. If a coin's is
the cheapest, `pairs` fixes its coins. `run` joins these steps, and ends with the last rounding.
Comments cite the definitions and lemmas of `docs/proof/` by their numbers.
"""
