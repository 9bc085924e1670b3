"""A result's table as NumPy arrays."""

from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from webstab import _native

Array: TypeAlias = np.ndarray[Any, Any]


def _array(kind: str, values: bytearray | list[str | None]) -> Array:
    return np.frombuffer(values, dtype=kind) if isinstance(values, bytearray) else np.array(values, dtype=object)


class Table:
    """Takes its values from the library when they are first asked for."""

    def __init__(self, native: _native.Table) -> None:
        self._native = native

    def __getstate__(self) -> dict[str, object]:
        return {"axes": self.axes, "columns": self.columns}

    @cached_property
    def axes(self) -> dict[str, Array]:
        """Those of a grid, whose coordinates are not among the columns."""
        return {key: np.array(values) for key, values in self._native.axes()}

    @cached_property
    def columns(self) -> dict[str, Array]:
        return {heading: _array(kind, values) for heading, kind, values in self._native.columns()}

    def on_grid(self, heading: str) -> Array:
        return self.columns[heading].reshape([len(values) for values in self.axes.values()])

    def tidy(self) -> dict[str, Array]:
        """Copies, so that the result stays as it is whatever is done to them."""
        coordinates = np.meshgrid(*self.axes.values(), indexing="ij")
        own = {heading: column.copy() for heading, column in self.columns.items()}
        return {key: values.ravel() for key, values in zip(self.axes, coordinates, strict=True)} | own
