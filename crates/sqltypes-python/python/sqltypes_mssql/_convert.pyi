from typing import Any, SupportsBytes, TypedDict, TypeVar, overload

from typing_extensions import TypeAlias, Unpack

from ._names import (
    BinaryFormat,
    FloatFormat,
    Format,
    IntegerFormat,
    SqlType,
    TextFormat,
    Validity,
)
from ._native import Column

_T = TypeVar("_T")
_Data: TypeAlias = bytes | bytearray | memoryview | str | SupportsBytes | float | None
# None comes only from a NULL, which callers need not be made to rule out.
_Null: TypeAlias = Any

class _Decoding(TypedDict, total=False):
    xy_only: bool
    linearize: float | None
    reorient: bool
    make_valid: bool
    make_valid_polygons: bool
    cut_antimeridian: bool
    pretty: bool
    lenient: bool
    text_xml: bool

class _Encoding(TypedDict, total=False):
    from_format: Format | None
    validity: Validity
    linearize: float | None
    reorient: bool
    make_valid: bool
    make_valid_polygons: bool

def warned(result: tuple[_T, list[str]]) -> _T: ...
@overload
def decode(
    type: SqlType, data: _Data, to: TextFormat | None = None, **options: Unpack[_Decoding]
) -> str | _Null: ...
@overload
def decode(
    type: SqlType, data: _Data, to: BinaryFormat, **options: Unpack[_Decoding]
) -> bytes | _Null: ...
@overload
def decode(
    type: SqlType, data: _Data, to: IntegerFormat, **options: Unpack[_Decoding]
) -> int | _Null: ...
@overload
def decode(
    type: SqlType, data: _Data, to: FloatFormat, **options: Unpack[_Decoding]
) -> float | _Null: ...
def encode(
    type: SqlType, value: object, srid: int | None = None, **options: Unpack[_Encoding]
) -> bytes | None: ...
def decode_column(
    type: SqlType,
    column: object,
    to: Format | None = None,
    *,
    null_on_error: bool = False,
    **options: Unpack[_Decoding],
) -> Column: ...
def encode_column(
    type: SqlType,
    column: object,
    srid: int | None = None,
    *,
    null_on_error: bool = False,
    **options: Unpack[_Encoding],
) -> Column: ...
