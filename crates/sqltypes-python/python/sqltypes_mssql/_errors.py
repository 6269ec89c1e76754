"""What the package raises and warns of."""

from __future__ import annotations


class Error(ValueError):
    """Bad input.

    `offset` counts bytes and `row` rows, both from 0, and `column` is a name. Each may be None.
    """

    def __init__(
        self,
        message: str,
        kind: str,
        offset: int | None = None,
        row: int | None = None,
        column: str | None = None,
    ) -> None:
        super().__init__(message, kind, offset, row)
        self.kind = kind
        self.offset = offset
        self.row = row
        self.column = column

    def __str__(self) -> str:
        return str(self.args[0])


class ConversionWarning(UserWarning):
    """Something that did not stop a conversion, such as a shape that is not valid."""
