"""What every result has."""

import json
import os
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from webstab import _native
from webstab._errors import InputError
from webstab._figure import Colours, Figure, Style
from webstab._table import Array, Table

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes
    from typing_extensions import Unpack

Item = TypeVar("Item")


def _choose(items: Mapping[str, Item], name: str | None, kind: str) -> Item:
    if not items:
        raise InputError(f"the result has no {kind}")
    if name is not None and name not in items:
        raise InputError(f"the result has no {kind} {name!r}; it has {', '.join(items)}")
    return items[next(iter(items)) if name is None else name]


class Result:
    """What a command gave. Printing it shows the command's account, and a notebook shows its main figure.

    Each key of the command's `result.json` is an attribute. `result[key]` gives it exactly as it is there, even where
    the attribute is an array.
    """

    study: dict[str, Any]
    """The web and every setting. `webstab.run` repeats it, and so does the command, from a JSON file."""

    def __init__(self, answer: _native.Answer) -> None:
        self._texts = dict(answer.values)
        self._parsed: dict[str, Any] = {}
        self._lines = answer.lines
        self._tables = {name: Table(table) for name, table in answer.tables}
        self._figures = {name: Figure(figure) for name, figure in answer.figures}

    @property
    def notes(self) -> list[str]:
        """What was assumed, left out or looks suspect, from the reading of the web onwards."""
        return [_native.in_python_words(note) for note in self["notes"]]

    def to_dict(self) -> dict[str, Any]:
        """All that the command's `result.json` holds."""
        return {key: json.loads(text) for key, text in self._texts.items()}

    def __getitem__(self, key: str) -> Any:
        if key not in self._parsed:
            self._parsed[key] = json.loads(self._texts[key])
        return self._parsed[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(key)
        if key not in self._texts:
            raise AttributeError(f"the result has no {key!r}; it has {', '.join(self._texts)}")
        return self[key]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._texts})

    def __repr__(self) -> str:
        return "\n".join(self._lines)

    @property
    def tables(self) -> list[str]:
        """The names of its tables: those of the command's CSV files, without the ending."""
        return list(self._tables)

    def _main_table(self) -> dict[str, Array]:
        command = self.study["command"]
        return _choose(self._tables, command if command in self._tables else None, "table").tidy()

    def table(self, name: str | None = None) -> dict[str, Array]:
        """The main table, or another of `tables`, as an array for each column. `pandas.DataFrame` takes it as it is."""
        return self._main_table() if name is None else _choose(self._tables, name, "table").tidy()

    def to_pandas(self, name: str | None = None) -> "pandas.DataFrame":
        """The same as a data frame."""
        import pandas

        return pandas.DataFrame(self.table(name))

    @property
    def figures(self) -> list[str]:
        """The names of its figures, the main one first."""
        return list(self._figures)

    def figure(self, name: str | None = None) -> Figure:
        """The main figure, or another of `figures`."""
        return _choose(self._figures, name, "figure")

    def save(self, file: str | os.PathLike[str], **style: "Unpack[Style]") -> None:
        """Writes the main figure as PNG, SVG, PDF or TIFF, by the file's ending. `Figure` lists the keywords."""
        self.figure().save(file, **style)

    def plot(
        self, ax: "Axes | None" = None, *, panel: int | None = None, key: bool = True, **style: "Unpack[Colours]"
    ) -> "Axes":
        """Draws a panel of the main figure on a matplotlib axis, or on a new one.

        `panel` counts from 0. By default it is the first, and for two webs the last, where their verdicts flip.
        """
        usual = -1 if self.figures[:1] == ["compare"] else 0
        return self.figure().plot(ax, panel=usual if panel is None else panel, key=key, **style)

    def _repr_svg_(self) -> str | None:
        return self.figure().svg() if self._figures else None
