"""Instance files of every format."""

from typing import Any

from bipoint.files.text import markup_of, read_exact_text
from bipoint.files.typed import FilePath, located
from bipoint.model.errors import require
from bipoint.rounding.formats.entries import plain_text, split_sheet
from bipoint.rounding.formats.graphs import looks_like_pmed, read_pmed
from bipoint.rounding.formats.header import build_table
from bipoint.rounding.formats.long_table import looks_long, read_long_table
from bipoint.rounding.formats.request import Loaded, Request
from bipoint.rounding.formats.table import Table
from bipoint.rounding.formats.tsplib import looks_like_tsplib, read_tsplib
from bipoint.rounding.formats.wide_table import read_wide_table

MAX_FILE_BYTES = 128 << 20


def read_instance(path: FilePath, format: str = "auto", encoding: str | None = None, **flags: Any) -> Loaded:
    """`flags` are the other fields of `Request`, as a user gives them."""
    request = Request.of(format, **flags)
    text, code_page = read_exact_text(path, MAX_FILE_BYTES, encoding)
    with located(str(path)):
        loaded = _read(plain_text(text, request.skip), request)
    notes = tuple(f"{path}: {note}" for note in loaded.notes)
    return loaded._replace(notes=(code_page, *notes) if code_page else notes)


def _read(text: str, request: Request) -> Loaded:
    format, markup = request.format, markup_of(text)
    require(not markup, f"this is {markup}, not a table: export it as CSV, with titles such as name,lat,lon")
    if format == "tsplib" or (format in ("auto", "points", "distances") and looks_like_tsplib(text)):
        return read_tsplib(text, request)
    sheet = split_sheet(text)
    if format == "pmed" or (request == Request(skip=request.skip) and looks_like_pmed(sheet)):
        require(not request.mentions, "a pmed file has no columns to choose")
        return read_pmed(sheet)
    return read_table(build_table(sheet, request), request)


def read_table(table: Table, request: Request) -> Loaded:
    if request.format in ("long", "edges") or looks_long(table, request):
        return read_long_table(table, request)
    return read_wide_table(table, request)
