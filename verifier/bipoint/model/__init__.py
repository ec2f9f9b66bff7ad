"""The definitions of the paper, exact. Part of the trusted base.

Comments cite the definitions and lemmas of `docs/proof/` by their numbers. Their symbols are those of
`docs/certificate-format.md`, which `docs/proof/notation.md` translates.
"""
