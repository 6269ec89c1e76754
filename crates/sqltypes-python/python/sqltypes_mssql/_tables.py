"""Whole files."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Literal

from ._native import TableStream


def read_table(
    path: str | os.PathLike[str],
    columns: Mapping[str, str | Sequence[str]] | Mapping[int, str | Sequence[str]] | None = None,
    table: str | None = None,
    *,
    on_error: Literal["stop", "null", "skip"] = "stop",
    infer_types: bool = False,
    times_as_text: bool = False,
    xy_only: bool = False,
    linearize: float | None = None,
    reorient: bool = False,
    cut_antimeridian: bool = False,
    pretty: bool = False,
    lenient: bool = False,
    format_file: str | os.PathLike[str] | None = None,
    encoding: str | int | None = None,
    delimiter: str | None = None,
    row_terminator: str | None = None,
    header: bool | None = None,
    quotes: bool | None = None,
    null: str | Sequence[str] | None = None,
    base64: bool | None = None,
    skip_lines: int | None = None,
    empty_is_root: bool = False,
    threads: int | None = None,
    sample_size: int | None = None,
    max_row_size: int | None = None,
    max_expansion: int | None = None,
) -> TableStream:
    """Anything that `sqltypes convert` reads, as an Arrow stream. The keywords are its flags.

    `columns` maps a name or a number from 1 to `"geography"`, `"geography:wkb"`, `"keep"`, or a
    list of such.
    """
    keywords = {name: value for name, value in locals().items() if name not in ("path", "columns")}
    os.stat(path)
    keywords["column"] = [
        f"{name}={one}"
        for name, wanted in (columns or {}).items()
        for one in ([wanted] if isinstance(wanted, str) else wanted)
    ]
    return TableStream(path, keywords)
