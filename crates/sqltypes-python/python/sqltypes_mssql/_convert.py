"""Conversions by the names of types and formats."""

from __future__ import annotations

import json
import warnings
from collections.abc import Mapping
from typing import Any, Literal, TypeVar

from ._errors import ConversionWarning
from ._native import Column, Conversion, HierarchyId

Validity = Literal["check", "valid", "invalid"]
T = TypeVar("T")


def warned(result: tuple[T, list[str]]) -> T:
    """Warns the caller of the public function, and gives the value."""
    value, notes = result
    for note in notes:
        warnings.warn(note, ConversionWarning, stacklevel=3)
    return value


def as_input(value: object) -> object:
    """The value as text or WKB."""
    if isinstance(value, HierarchyId):
        return str(value)
    # Ours and shapely's keep curves and M this way, which GeoJSON would not.
    if hasattr(type(value), "__geo_interface__"):
        wkb = getattr(value, "_ewkb", None) or getattr(value, "wkb", None)
        if isinstance(wkb, bytes):
            return wkb
    shape = getattr(value, "__geo_interface__", value)
    if isinstance(shape, Mapping):
        return json.dumps(dict(shape), default=lambda array: array.tolist())
    return value


def as_arrow(column: object) -> object:
    """The column with the PyCapsule interface. pandas before 3 has it only through pyarrow."""
    if hasattr(column, "__arrow_c_array__") or hasattr(column, "__arrow_c_stream__"):
        return column
    import pyarrow

    return pyarrow.array(column, from_pandas=True)


def decode(
    type: str,
    data: bytes | bytearray | memoryview | str | None,
    to: str | None = None,
    *,
    xy_only: bool = False,
    linearize: float | None = None,
    reorient: bool = False,
    cut_antimeridian: bool = False,
    pretty: bool = False,
    lenient: bool = False,
) -> Any:
    """The server's bytes, or their hex, as a str; as bytes for WKB, and an int for a level."""
    conversion = Conversion.decoding(
        type,
        to,
        xy_only=xy_only,
        linearize=linearize,
        reorient=reorient,
        cut_antimeridian=cut_antimeridian,
        pretty=pretty,
        lenient=lenient,
    )
    return None if data is None else warned(conversion.value(data))


def encode(
    type: str,
    value: object,
    srid: int | None = None,
    *,
    from_format: str | None = None,
    validity: Validity = "check",
    reorient: bool = False,
) -> bytes | None:
    """The server's bytes for text, WKB, a GeoJSON mapping or anything with `__geo_interface__`."""
    conversion = Conversion.encoding(type, from_format, srid, validity, reorient)
    encoded: bytes | None = None if value is None else warned(conversion.value(as_input(value)))
    return encoded


def decode_column(
    type: str,
    column: object,
    to: str | None = None,
    *,
    xy_only: bool = False,
    linearize: float | None = None,
    reorient: bool = False,
    cut_antimeridian: bool = False,
    pretty: bool = False,
    lenient: bool = False,
    null_on_error: bool = False,
) -> Column:
    """Decodes an Arrow array or stream of bytes, hex or base64, with the GIL released."""
    conversion = Conversion.decoding(
        type,
        to,
        xy_only=xy_only,
        linearize=linearize,
        reorient=reorient,
        cut_antimeridian=cut_antimeridian,
        pretty=pretty,
        lenient=lenient,
    )
    return warned(conversion.column(as_arrow(column), null_on_error))


def encode_column(
    type: str,
    column: object,
    srid: int | None = None,
    *,
    from_format: str | None = None,
    validity: Validity = "check",
    reorient: bool = False,
    null_on_error: bool = False,
) -> Column:
    """Encodes an Arrow array or stream of text or WKB, with the GIL released."""
    conversion = Conversion.encoding(type, from_format, srid, validity, reorient)
    return warned(conversion.column(as_arrow(column), null_on_error))
