"""Data frames to and from Arrow."""

from __future__ import annotations

from typing import Any

_WHOLE_NUMBERS = ("Int8", "Int16", "Int32", "Int64", "UInt8", "UInt16", "UInt32", "UInt64")


class _StartedStream:
    """A stream that is asked for here, since a query may at once start to read one of our own."""

    def __init__(self, frame: Any) -> None:
        self._capsule: object = frame.__arrow_c_stream__()

    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object:
        return self._capsule


def started(arrow: Any) -> object:
    """Anything Arrow, in a form that the native code can safely read."""
    return arrow if hasattr(arrow, "__arrow_c_array__") else _StartedStream(arrow)


def as_arrow_table(frame: Any) -> object:
    """The frame with Arrow's PyCapsule interface, and with its shapes as WKB."""
    libraries = {kind.__module__.split(".")[0] for kind in type(frame).__mro__}
    if "pandas" in libraries and hasattr(frame, "columns"):
        # An index that has a name is data. Any other only numbers the rows.
        frame = frame.reset_index(drop=all(name is None for name in frame.index.names))
        if "geopandas" in libraries:
            return frame.to_arrow(index=False)
    if hasattr(frame, "__arrow_c_stream__") or hasattr(frame, "__arrow_c_array__"):
        return started(frame)
    raise TypeError(
        f"expected a path, a data frame or an Arrow table, found {type(frame).__name__}"
    )


def to_pandas(stream: object) -> Any:
    """Whole numbers get pandas' own types, since a NULL would turn numpy's into rounded floats."""
    import pandas
    import pyarrow

    types = {
        pyarrow.type_for_alias(name.lower()): pandas.api.types.pandas_dtype(name)
        for name in _WHOLE_NUMBERS
    }
    return pyarrow.table(stream).to_pandas(types_mapper=types.get)
