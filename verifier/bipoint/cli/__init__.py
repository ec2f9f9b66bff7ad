"""The command line: a thin wrapper around the functions that `bipoint` exports."""
