"""What callers hand in, as the native part takes it."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import Error
from ._frames import started
from ._native import Column, HierarchyId

BYTES = (bytes, bytearray, memoryview)


def is_missing(value: object) -> bool:
    """None, NaN, and pandas' NA and NaT."""
    if isinstance(value, float):
        return value != value
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def as_stored(sql_type: str, value: object) -> object:
    """One of our objects as the server's bytes."""
    own = "hierarchyid" if isinstance(value, HierarchyId) else getattr(value, "_type", None)
    if own not in ("hierarchyid", "geometry", "geography"):
        return value
    if own != sql_type.lower():
        raise Error(f"expected {sql_type}, found a {own} value", "InvalidArgument")
    return bytes(value)  # type: ignore[call-overload]


def as_input(value: object) -> object:
    """The value as text or WKB."""
    if isinstance(value, HierarchyId):
        return str(value)
    # Ours and shapely's keep curves, M and the SRID this way, which GeoJSON would not.
    if type(value).__module__.startswith("shapely."):
        import shapely

        if hasattr(shapely, "get_srid") and shapely.get_srid(value):
            return shapely.to_wkb(value, include_srid=True)
    if hasattr(type(value), "__geo_interface__"):
        wkb = getattr(value, "_ewkb", None) or getattr(value, "wkb", None)
        if isinstance(wkb, bytes):
            return wkb
    shape = getattr(value, "__geo_interface__", value)
    if isinstance(shape, Mapping):
        return json.dumps(dict(shape), default=lambda array: array.tolist())
    return value


def as_arrow(column: Any, stored_as: str | None) -> object:
    """The column with the PyCapsule interface. `stored_as` is its type if it is to be decoded."""
    library, dtype = type(column).__module__.split(".")[0], getattr(column, "dtype", "")
    is_in_arrow = "pyarrow" in f"{dtype} {getattr(dtype, 'storage', '')}"
    has_arrow = hasattr(column, "__arrow_c_array__") or hasattr(column, "__arrow_c_stream__")
    # pandas would need pyarrow, and could not convert objects.
    is_series = library in ("pandas", "geopandas") and hasattr(column, "dtype")
    if has_arrow and (is_in_arrow or not is_series):
        return started(column)
    is_table = getattr(column, "ndim", 1) != 1
    if isinstance(column, (str, Mapping, *BYTES)) or is_table or not isinstance(column, Iterable):
        raise TypeError(f"expected a column of values, found {type(column).__name__}")
    values = column.tolist() if hasattr(column, "tolist") else list(column)
    name, metadata = getattr(column, "name", None), _annotation(getattr(column, "crs", None))
    kind, values = _of_one_kind(values, stored_as)
    return Column._from_values("" if name is None else str(name), kind, metadata, values)


def _annotation(crs: Any) -> dict[str, str]:
    if crs is None:
        return {}
    code = crs.to_epsg(min_confidence=90)
    named = f"EPSG:{code}" if code else crs.to_json_dict()
    details = json.dumps({"crs": named})
    return {"ARROW:extension:name": "geoarrow.wkb", "ARROW:extension:metadata": details}


def _of_one_kind(values: list[Any], stored_as: str | None) -> tuple[str, list[Any]]:
    kinds = set(map(type, values)) - {type(None)}
    if len(kinds) > 1 or not kinds <= {bytes, str}:
        values = [_plain(value, row, stored_as) for row, value in enumerate(values)]
        kinds = set(map(type, values)) - {type(None)}
    if len(kinds) > 1:
        values = ["0x" + it.hex() if isinstance(it, bytes) else it for it in values]
    return "string" if str in kinds else "binary", values


def _plain(value: object, row: int, stored_as: str | None) -> bytes | str | None:
    if is_missing(value):
        return None
    value = as_stored(stored_as, value) if stored_as else as_input(value)
    if isinstance(value, BYTES):
        return bytes(value)
    if isinstance(value, str):
        return str(value)
    message = f"row {row}: expected a binary or string value, found {type(value).__name__}"
    raise Error(message, "InvalidArgument", None, row)
