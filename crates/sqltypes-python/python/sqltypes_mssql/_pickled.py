"""Where a pickled `Column` comes back. Stored pickles name this function, so it must stay."""

from __future__ import annotations

from typing import Any

from ._native import Column


def column(
    version: int, name: str, kind: str, metadata: dict[str, str], values: list[Any]
) -> Column:
    if version != 1:
        raise ValueError(f"this Column was pickled in form {version}, by a later release")
    return Column._from_values(name, kind, metadata, values)
