"""Reading a small text file, however it was saved."""

import codecs
import re

from bipoint.files.typed import FilePath
from bipoint.model.errors import InputError, quoted, require
from bipoint.model.text import detect_encoding

# What Excel's plain "CSV" is on Windows, in western Europe and the Americas.
LEGACY_ENCODING = "cp1252"
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"\x93NUMPY": "a NumPy array",
    b"PAR1\x15": "a Parquet file",
    b"\x00\x00\x27\x0a\x00\x00": "a shapefile",
    b"SQLite format 3\x00": "a GeoPackage or another SQLite database",
    b"\x89HDF": "an HDF5 file",
    b"%PDF-": "a PDF document",
}
_MARKUP = {
    "JSON": r'\s*(\{\s*["}]|\[\s*[]\[{"]|\[[-0-9.,\s]+\]\s*$)',
    "XML or HTML": r"\s*<([?!]|\w[^<>]*>\s*<)",
}


def read_text(path: FilePath, max_bytes: int) -> str:
    """A whole text file, with plain newlines. Bytes that do not decode become U+FFFD."""
    data = _read_bytes(path, max_bytes)
    return _plain_newlines(data.decode(_unicode_encoding(data), errors="replace"))


def read_exact_text(path: FilePath, max_bytes: int, encoding: str | None = None) -> tuple[str, str | None]:
    """As `read_text`, where every character matters; and a warning if the code page had to be assumed."""
    data = _read_bytes(path, max_bytes)
    for start, kind in _NOT_TEXT.items():
        require(not data.startswith(start), f"{path} is {kind}, not text: save or unpack the table as CSV")
    chosen = _unicode_encoding(data) if encoding is None else encoding
    try:
        return _plain_newlines(data.decode(chosen)), None
    except UnicodeDecodeError as error:
        line = _plain_newlines(error.object[: error.start].decode(chosen, errors="replace")).count("\n") + 1
    except (LookupError, ValueError):
        raise InputError(f"{quoted(chosen)} is not a known encoding, such as cp1250 or mac_roman") from None
    fault = f"{path}: line {line} is not {encoding or chosen.removesuffix('-sig').upper()}"
    remedy = "give --encoding, such as cp1250, cp850 or mac_roman"
    if encoding is None and chosen == "utf-8-sig" and not _is_damaged_utf8(data):
        text = _plain_newlines(data.decode(LEGACY_ENCODING, errors="replace"))
        if "\ufffd" not in text:
            return text, f"{fault}, so the file is read as {LEGACY_ENCODING}; if names look wrong, {remedy}"
    raise InputError(f"{fault}: save the file as UTF-8, or {remedy}")


def markup_of(text: str) -> str | None:
    """What the text is, if it is of a common kind that holds no lines of cells."""
    return next((kind for kind, start in _MARKUP.items() if re.match(start, text)), None)


def _read_bytes(path: FilePath, max_bytes: int) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    require(len(data) <= max_bytes, f"{path} is larger than the limit of {max_bytes >> 20} MB")
    return data


def _unicode_encoding(data: bytes) -> str:
    return "utf-32" if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)) else detect_encoding(data)


def _is_damaged_utf8(data: bytes) -> bool:
    """Whether it has a byte-order mark, or at least as many well-formed accents as stray bytes."""
    text = data.decode(errors="replace")
    accents_and_strays = len(text) - len(text.encode("ascii", errors="ignore"))
    return data.startswith(codecs.BOM_UTF8) or accents_and_strays >= 2 * text.count("\ufffd")


def _plain_newlines(text: str) -> str:
    return re.sub(r"\r\n?", "\n", text)
