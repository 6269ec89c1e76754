"""Conversions by the names of types and formats."""

from __future__ import annotations

import warnings
from typing import Any, TypeVar

from ._errors import ConversionWarning
from ._inputs import as_arrow, as_input, as_stored, is_missing
from ._names import Validity
from ._native import Column, Conversion

T = TypeVar("T")


def warned(result: tuple[T, list[str]]) -> T:
    """Warns the caller of the public function, and gives the value."""
    value, notes = result
    for note in notes:
        warnings.warn(note, ConversionWarning, stacklevel=3)
    return value


def decode(
    type: str,
    data: object,
    to: str | None = None,
    *,
    xy_only: bool = False,
    linearize: float | None = None,
    reorient: bool = False,
    make_valid: bool = False,
    make_valid_polygons: bool = False,
    cut_antimeridian: bool = False,
    pretty: bool = False,
    lenient: bool = False,
    text_xml: bool = False,
) -> Any:
    """The server's bytes in any spelling, or one of our objects, as text, WKB or a number.

    With `text_xml`, bytes that are XML as text pass with a warning, and are no error.
    """
    keywords = {
        "xy_only": xy_only,
        "linearize": linearize,
        "reorient": reorient,
        "make_valid": make_valid,
        "make_valid_polygons": make_valid_polygons,
        "cut_antimeridian": cut_antimeridian,
        "pretty": pretty,
        "lenient": lenient,
    }
    conversion = Conversion.decoding(type, to, text_xml, keywords)
    return None if is_missing(data) else warned(conversion.value(as_stored(type, data)))


def encode(
    type: str,
    value: object,
    srid: int | None = None,
    *,
    from_format: str | None = None,
    validity: Validity = "check",
    linearize: float | None = None,
    reorient: bool = False,
    make_valid: bool = False,
    make_valid_polygons: bool = False,
) -> bytes | None:
    """The server's bytes for text, WKB, a GeoJSON mapping or anything with `__geo_interface__`."""
    keywords = {
        "srid": srid,
        "validity": validity,
        "linearize": linearize,
        "reorient": reorient,
        "make_valid": make_valid,
        "make_valid_polygons": make_valid_polygons,
    }
    conversion = Conversion.encoding(type, from_format, keywords)
    if is_missing(value):
        return None
    encoded: bytes | None = warned(conversion.value(as_input(value)))
    return encoded


def decode_column(
    type: str,
    column: object,
    to: str | None = None,
    *,
    xy_only: bool = False,
    linearize: float | None = None,
    reorient: bool = False,
    make_valid: bool = False,
    make_valid_polygons: bool = False,
    cut_antimeridian: bool = False,
    pretty: bool = False,
    lenient: bool = False,
    text_xml: bool = True,
    null_on_error: bool = False,
) -> Column:
    """Decodes a list, a Series, or an Arrow array or stream, with the GIL released."""
    keywords = {
        "xy_only": xy_only,
        "linearize": linearize,
        "reorient": reorient,
        "make_valid": make_valid,
        "make_valid_polygons": make_valid_polygons,
        "cut_antimeridian": cut_antimeridian,
        "pretty": pretty,
        "lenient": lenient,
    }
    conversion = Conversion.decoding(type, to, text_xml, keywords)
    return warned(conversion.column(as_arrow(column, type), null_on_error))


def encode_column(
    type: str,
    column: object,
    srid: int | None = None,
    *,
    from_format: str | None = None,
    validity: Validity = "check",
    linearize: float | None = None,
    reorient: bool = False,
    make_valid: bool = False,
    make_valid_polygons: bool = False,
    null_on_error: bool = False,
) -> Column:
    """Encodes a column of text, WKB or shapes, keeping its CRS, with the GIL released."""
    keywords = {
        "srid": srid,
        "validity": validity,
        "linearize": linearize,
        "reorient": reorient,
        "make_valid": make_valid,
        "make_valid_polygons": make_valid_polygons,
    }
    conversion = Conversion.encoding(type, from_format, keywords)
    return warned(conversion.column(as_arrow(column, None), null_on_error))
