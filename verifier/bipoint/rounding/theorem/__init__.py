"""The algorithm of the theorem on schemes, in floating point. It is deterministic and takes polynomial time.

`geometry` reads an instance as the schemes see it. `policies` finds each scheme's best policy. If a coin's is
the cheapest, `pairs` fixes its coins. `run` joins these steps, and ends with the last rounding.
"""
