"""Whole files."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Union

from . import _native
from ._frames import as_arrow_table, to_pandas
from ._native import convert_file, list_tables

_Wanted = Union[str, Sequence[str]]
_Columns = Union[Mapping[str, _Wanted], Mapping[int, _Wanted], Sequence[str]]
_NOT_FLAGS = ("path", "columns", "planar")


class TableStream(_native.TableStream):
    """A table with the Arrow PyCapsule interface. Each stream reads the file from its start."""

    __module__ = "sqltypes_mssql"

    def to_pandas(self) -> Any:
        """All rows as a pandas `DataFrame`. It needs pandas and pyarrow."""
        return to_pandas(self)


def read_table(
    path: str | os.PathLike[str],
    columns: _Columns | None = None,
    table: str | None = None,
    *,
    select: str | Sequence[str] | None = None,
    limit: int | None = None,
    names: Sequence[str] | None = None,
    shapes: str | None = None,
    planar: bool = False,
    on_error: Literal["stop", "null", "skip"] = "stop",
    infer_types: bool = False,
    times_as_text: bool = False,
    xy_only: bool = False,
    linearize: float | None = None,
    reorient: bool = False,
    make_valid: bool = False,
    make_valid_polygons: bool = False,
    cut_antimeridian: bool = False,
    pretty: bool = False,
    lenient: bool = False,
    format_file: str | os.PathLike[str] | None = None,
    with_: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None = None,
    backup_set: int | None = None,
    allow_inconsistent: bool = False,
    encoding: str | int | None = None,
    delimiter: str | None = None,
    row_terminator: str | None = None,
    header: bool | None = None,
    quotes: bool | None = None,
    null: str | Sequence[str] | None = None,
    date_order: str | None = None,
    base64: bool | None = None,
    skip_lines: int | None = None,
    empty_is_root: bool = False,
    threads: int | None = None,
    sample_size: int | None = None,
    max_row_size: int | None = None,
    max_expansion: int | None = None,
) -> TableStream:
    """Anything that `sqltypes convert` reads, as an Arrow stream. The keywords are its flags.

    `with_` is `--with`. `columns` maps a name or a number from 1 to `"geography"`,
    `"geography:wkb"`, `"keep"`, or a list of such. It may also be a list of the names to read, or
    of texts such as `"Place=geography"`. With `shapes="wkb"`, `geopandas.GeoDataFrame.from_arrow`
    takes the stream. `planar` marks geography's WKB as having flat edges, as DuckDB needs.
    """
    keywords = {name: value for name, value in locals().items() if name not in _NOT_FLAGS}
    os.stat(path)
    return TableStream(path, _with_columns(keywords, columns), planar)


def tables(
    path: str | os.PathLike[str], *, count: bool = False, **keywords: Any
) -> list[dict[str, Any]]:
    """A file's tables with their columns and keys, as `sqltypes tables --json` lists them.

    With `count`, every table is read to its end for its `rows`. The other keywords are the flags
    of that command.
    """
    os.stat(path)
    return [json.loads(table) for table in list_tables(path, count, keywords)]


def convert(
    path: object,
    output: str | os.PathLike[str],
    to: str | None = None,
    *,
    columns: _Columns | None = None,
    **keywords: Any,
) -> dict[str, int]:
    """Does what `sqltypes convert path -o output` does. The keywords are its flags.

    In place of a path, the input may be a GeoDataFrame, a data frame or any Arrow table or stream.
    `to` is the output's form, which its extension gives otherwise. An output that is a folder gets
    a file for each table. The result counts `rows`, `nulls`, `warnings`, `nulled` and `skipped`.
    """
    if isinstance(path, (str, os.PathLike)):
        os.stat(path)
    else:
        path = as_arrow_table(path)
    is_folder = os.path.isdir(output) or os.fspath(output).endswith(("/", os.sep))
    extension = "" if is_folder else os.path.splitext(output)[1].lstrip(".")
    form = to or extension or "csv"
    return convert_file(path, output, form, is_folder, _with_columns(keywords, columns))


def _with_columns(keywords: dict[str, Any], columns: _Columns | None) -> dict[str, Any]:
    """Adds the library's options `column` and `select`, as `columns` asks for them."""
    if columns is None:
        return keywords
    if isinstance(columns, Mapping):
        requests = [
            f"{name}={one}"
            for name, wanted in columns.items()
            for one in ([wanted] if isinstance(wanted, str) else wanted)
        ]
        return {**keywords, "column": requests}
    items = [columns] if isinstance(columns, str) else [str(item) for item in columns]
    requests = [item for item in items if "=" in item]
    if len(requests) == len(items):
        return {**keywords, "column": requests}
    if keywords.get("select") is not None:
        raise TypeError("columns has names to read, so select cannot be given too")
    names = [item.rsplit("=", 1)[0] for item in items]
    return {**keywords, "column": requests, "select": list(dict.fromkeys(names))}
