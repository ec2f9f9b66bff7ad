"""The published chain sets and blends, which go by their names."""

from pathlib import Path


def bundled_files(in_checkout: str, in_wheel: str, suffix: str) -> dict[str, Path]:
    """A folder's files by name. It lies at the top of a checkout, and inside the package in a wheel."""
    package = Path(__file__).resolve().parents[1]
    folder = package / in_wheel if (package / in_wheel).is_dir() else package.parents[1] / in_checkout
    return {path.stem: path for path in sorted(folder.glob(f"*{suffix}"))}
