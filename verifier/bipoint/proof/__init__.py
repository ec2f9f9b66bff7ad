"""Certificates and their checker, exact. Part of the trusted base.

Comments cite the definitions and lemmas of `docs/proof/`, and the rules of `docs/certificate-format.md`, by
their numbers. Their symbols are those of the format, which `docs/proof/notation.md` translates.
"""
