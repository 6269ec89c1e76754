"""`Geometry` and `Geography`."""

from __future__ import annotations

import json
from typing import Any, ClassVar, TypeVar

from ._convert import Validity, as_input, decode, warned
from ._errors import Error
from ._native import Conversion

Self = TypeVar("Self", bound="_Spatial")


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
    ) -> None:
        """From the server's bytes, or from text, GeoJSON or anything with `__geo_interface__`."""
        if not isinstance(value, (bytes, bytearray, memoryview)):
            conversion = Conversion.encoding(self._type, None, srid, validity, reorient)
            value = warned(conversion.value(as_input(value))) or b"\xff" * 4
        elif (srid, validity, reorient) != (None, "check", False):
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
    ) -> Self:
        """From WKB in any dialect."""
        conversion = Conversion.encoding(cls._type, "wkb", srid, validity, reorient)
        return cls(warned(conversion.value(wkb)))

    def _quietly(self, to: str, linearize: float | None = None) -> Any:
        conversion = Conversion.decoding(self._type, to, linearize=linearize)
        return conversion.value(self._data)[0]

    @property
    def _ewkb(self) -> bytes:
        return bytes(self._quietly("ewkb"))

    @property
    def srid(self) -> int:
        """The spatial reference's id."""
        return int.from_bytes(self._data[:4], "little", signed=True)

    @property
    def wkt(self) -> str:
        """ISO WKT."""
        return str(decode(self._type, self._data))

    @property
    def wkb(self) -> bytes:
        """ISO WKB."""
        return bytes(decode(self._type, self._data, "wkb"))

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        text, notes = Conversion.decoding(self._type, "geojson").value(self._data)
        # Unlike GeoJSON this may have any SRID, and nobody expects M of it.
        notes = [note for note in notes if not note.startswith("GeoJSON")]
        return dict(json.loads(warned((text, notes)), parse_int=float))

    def linearize(self: Self, tolerance: float) -> Self:
        """The value with edges in place of arcs, for shapely. Geography's tolerance is metres."""
        return self.from_wkb(self._quietly("ewkb", tolerance))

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
    """A `geometry` value. `bytes(value)` is what the server takes."""

    __slots__ = ()
    __module__ = "sqltypes_mssql"
    _type = "geometry"


class Geography(_Spatial):
    """A `geography` value, with x as longitude. `bytes(value)` is what the server takes."""

    __slots__ = ()
    __module__ = "sqltypes_mssql"
    _type = "geography"
