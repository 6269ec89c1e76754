"""`Geometry` and `Geography`."""

from __future__ import annotations

import json
import re
from typing import Any, ClassVar, TypeVar

from ._convert import warned
from ._errors import Error
from ._inputs import BYTES, as_input
from ._names import Validity
from ._native import Conversion, describe

Self = TypeVar("Self", bound="_Spatial")


def _number(value: float | None) -> float:
    return float("nan") if value is None else value


def _is_stored_hex(text: str) -> bool:
    """Whether it is hex, and not that of WKB."""
    if not re.fullmatch(r"\s*(0[xX])?([0-9a-fA-F]{2})+\s*", text):
        return False
    try:
        Conversion.encoding("geometry", None, {"validity": "invalid"}).value(text)
    except Error:
        return True
    return False


def _encoding_keywords(
    srid: int | None, validity: Validity, reorient: bool, make_valid: bool
) -> dict[str, Any]:
    return {"srid": srid, "validity": validity, "reorient": reorient, "make_valid": make_valid}


class _Spatial:
    __slots__ = ("_data",)
    _type: ClassVar[str]
    _data: bytes

    def __init__(
        self,
        value: object,
        srid: int | None = None,
        *,
        validity: Validity = "check",
        reorient: bool = False,
        make_valid: bool = False,
    ) -> None:
        """From the server's bytes or their hex; or from text, GeoJSON or `__geo_interface__`."""
        if isinstance(value, str) and _is_stored_hex(value):
            value = bytes.fromhex(value.strip().lower().removeprefix("0x"))
        if not isinstance(value, BYTES):
            keywords = _encoding_keywords(srid, validity, reorient, make_valid)
            conversion = Conversion.encoding(self._type, None, keywords)
            value = warned(conversion.value(as_input(value))) or b"\xff" * 4
        elif (srid, validity, reorient, make_valid) != (None, "check", False, False):
            raise TypeError("the server's bytes take no options; for WKB, use from_wkb")
        self._data = bytes(value)
        if self._quietly("mssql-wkb") is None:
            raise Error("the value is NULL", "Null", 0)

    @classmethod
    def from_wkb(
        cls: type[Self],
        wkb: bytes,
        srid: int | None = None,
        *,
        validity: Validity = "check",
        reorient: bool = False,
        make_valid: bool = False,
    ) -> Self:
        """From WKB in any dialect."""
        keywords = _encoding_keywords(srid, validity, reorient, make_valid)
        conversion = Conversion.encoding(cls._type, "wkb", keywords)
        return cls(warned(conversion.value(wkb)))

    def _quietly(self, to: str, linearize: float | None = None) -> Any:
        conversion = Conversion.decoding(self._type, to, False, {"linearize": linearize})
        return conversion.value(self._data)[0]

    def _decoded(self, to: str) -> tuple[Any, list[str]]:
        return Conversion.decoding(self._type, to, False, {}).value(self._data)

    @property
    def _ewkb(self) -> bytes:
        return bytes(self._quietly("ewkb"))

    @property
    def srid(self) -> int:
        """The spatial reference's id."""
        return int.from_bytes(self._data[:4], "little", signed=True)

    @property
    def x(self) -> float:
        """A point's x or longitude; NaN if it is empty. Any other shape raises `Error`."""
        return _number(self._quietly("x"))

    @property
    def y(self) -> float:
        """A point's y or latitude."""
        return _number(self._quietly("y"))

    @property
    def geom_type(self) -> str:
        """Such as `Point`, `MultiPolygon` or `CircularString`."""
        return describe(self._type, self._data)[0]

    @property
    def is_valid(self) -> bool:
        """Whether the bytes are marked valid, which is what the server goes by."""
        return describe(self._type, self._data)[1]

    @property
    def validity(self) -> str:
        """`valid`, or what is wrong and where. It is our own check, whatever the bytes say."""
        return str(self._quietly("validity"))

    @property
    def bounds(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north; None if empty. Across the antimeridian, west > east."""
        return describe(self._type, self._data)[2]

    @property
    def wkt(self) -> str:
        """ISO WKT."""
        return str(warned(self._decoded("wkt")))

    @property
    def wkb(self) -> bytes:
        """ISO WKB."""
        return bytes(warned(self._decoded("wkb")))

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        text, notes = self._decoded("geojson")
        # Unlike GeoJSON this may have any SRID, and nobody expects M of it.
        notes = [note for note in notes if not note.startswith("GeoJSON")]
        return dict(json.loads(warned((text, notes)), parse_int=float))

    def linearize(self: Self, tolerance: float) -> Self:
        """The value with edges in place of arcs, for shapely. Geography's tolerance is metres."""
        return self.from_wkb(self._quietly("ewkb", tolerance))

    def make_valid(self: Self, *, polygons_only: bool = False) -> Self:
        """The value as the server's `MakeValid` would mend it. A valid one stays as it is."""
        if self.is_valid and self.validity == "valid":
            return self
        keywords = {"make_valid": True, "make_valid_polygons": polygons_only}
        conversion = Conversion.encoding(self._type, "wkb", keywords)
        return type(self)(warned(conversion.value(self._ewkb)))

    def __bytes__(self) -> bytes:
        return self._data

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Spatial) and (self._type, self._data) == (
            other._type,
            other._data,
        )

    def __hash__(self) -> int:
        return hash(self._data)

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return type(self), (self._data,)

    def __str__(self) -> str:
        return str(self._quietly("wkt"))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._quietly('ewkt')!r})"


class Geometry(_Spatial):
    """A `geometry` value. Send it with `parameter`."""

    __slots__ = ()
    __module__ = "sqltypes_mssql"
    _type = "geometry"


class Geography(_Spatial):
    """A `geography` value, with x as longitude. Send it with `parameter`."""

    __slots__ = ()
    __module__ = "sqltypes_mssql"
    _type = "geography"
