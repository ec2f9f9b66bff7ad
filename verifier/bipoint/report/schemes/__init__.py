"""The sections and pictures for a proof by schemes."""
