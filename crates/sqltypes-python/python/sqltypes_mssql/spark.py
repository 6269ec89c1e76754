"""Column functions for PySpark 4.1 and later. The executors need this package too."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import pyarrow as pa
from pyspark.sql import Column
from pyspark.sql.functions import arrow_udf

from ._convert import decode_column, encode_column
from ._names import Format, SqlType

__all__ = ["decode", "encode"]

_SPARK_TYPES = {
    pa.string(): "string",
    pa.binary(): "binary",
    pa.int32(): "int",
    pa.float64(): "double",
}


def decode(type: SqlType, column: Column | str, to: Format | None = None, **options: Any) -> Column:
    """`decode_column` on the executors: `df.withColumn("wkt", decode("geography", "place"))`."""
    return _apply(partial(decode_column, type, to=to, **options), column)


def encode(type: SqlType, column: Column | str, srid: int | None = None, **options: Any) -> Column:
    """`encode_column` on the executors."""
    return _apply(partial(encode_column, type, srid=srid, **options), column)


def _apply(convert: Callable[[object], object], column: Column | str) -> Column:
    def batch(values: pa.Array) -> pa.Array:
        converted = pa.array(convert(values))
        # Where geoarrow is registered, WKB arrives as its extension type, which Spark lacks.
        return getattr(converted, "storage", converted)

    # An empty batch shows the result's type, and a wrong name, before any job starts.
    result_type = _SPARK_TYPES[batch(pa.nulls(0)).type]
    result: Column = arrow_udf(batch, result_type)(column)
    return result
