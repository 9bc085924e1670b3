"""A result that was saved in a folder."""

import csv
import os
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from webstab import _answers, _native
from webstab._errors import InputError, warn
from webstab._figure import Figure
from webstab._keys import path_text
from webstab._result import Result
from webstab._table import Array, Table

# A CSV file does not say what its columns hold, and a species may be called "1".
NAMES = ("name", "prey", "predator", "starved", "overdrawn", "species")
TRUTHS = re.compile(r"(stable|inferred|boundary|follows_loss)(_a|_b)?|collapsed|holds|finding|critical|without_prey")
WITH_VERDICTS = (
    "profile",
    "compare",
    "slice",
    "curves",
    "path",
    "surface",
    "events",
    "enrichment",
    "biomass",
    "starts",
)


def _holds_names(table: str, heading: str) -> bool:
    is_count = (heading == "prey" and table == "species") or (heading == "species" and table not in WITH_VERDICTS)
    return heading in NAMES and not is_count


def _holds_truths(table: str, heading: str) -> bool:
    is_count = heading == "stable" and table not in (*WITH_VERDICTS, "fixed_points", "branch")
    return bool(TRUTHS.fullmatch(heading)) and not is_count


def _names_in(study: Any) -> Iterator[str]:
    """Of the species of its webs, at any depth."""
    if isinstance(study, dict) and isinstance(study.get("name"), str):
        yield study["name"]
    for part in study.values() if isinstance(study, dict) else study if isinstance(study, list) else []:
        yield from _names_in(part)


def _numbers(cells: list[str]) -> Array | None:
    try:
        return np.array([int(cell) for cell in cells], dtype=np.int64)
    except OverflowError:
        # A seed has more digits than a float.
        return None
    except ValueError:
        pass
    try:
        numbers = np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return None
    return numbers if all(np.isfinite(numbers) | [not cell for cell in cells]) else None


class SavedTable(Table):
    """Reads its file at once, so that a later run in the folder cannot change it."""

    def __init__(self, file: str, names: set[str]) -> None:
        self._names = names
        stem = os.path.basename(file).removesuffix(".csv")
        with open(file, encoding="utf-8", newline="") as text:
            headings, *rows = csv.reader(text)
        if any(len(row) != len(headings) for row in rows):
            raise InputError(f"{file} is damaged: its rows differ in length")
        is_square = " \\ " in headings[0]
        columns: dict[str, Array] = {}
        for place, heading in enumerate(headings):
            cells = [row[place] for row in rows]
            holds_names = place == 0 if is_square else _holds_names(stem, heading)
            values = None if holds_names else _numbers(cells)
            if values is None:
                values = np.array([self._unshielded(cell) or None for cell in cells], dtype=object)
            elif not is_square and values.dtype.kind == "i" and _holds_truths(stem, heading):
                values = values == 1
            columns[self._unshielded(heading)] = values
        is_grid = stem in ("profile", "compare")
        keys = headings[: next(at for at, key in enumerate(headings) if key.startswith("stable"))] if is_grid else []
        self.axes = {key: np.unique(columns.pop(key).astype(float)) for key in keys}
        self.columns = columns

    def _unshielded(self, cell: str) -> str:
        """An apostrophe before a name keeps spreadsheets from taking it for a formula, a total or a gap."""
        is_name = cell[1:] in self._names and cell not in self._names
        return cell[1:] if cell.startswith("'") and (is_name or re.match(r"'*\s*[-=+@#%]", cell[1:])) else cell


class SavedFigure(Figure):
    """Is read when it is first wanted, since that of an early release must be computed again."""

    def __init__(self, png: str) -> None:
        self._png = png

    @cached_property
    def _native(self) -> _native.Figure:  # type: ignore[override]
        return _native.Figure.saved(self._png, warn)


def load(folder: str | os.PathLike[str]) -> Result:
    """Opens a result that was saved with `out`, or by the command: its folder, or its `result.json`."""
    path = os.path.abspath(path_text(folder))
    file = os.path.join(path, "result.json") if os.path.isdir(path) else path
    result = _answers.of_its_command(_native.load(file, warn))
    study = result.study
    names = set(_names_in(study))
    # What `convert` lists is a file of the user's, and no table.
    for name in [] if study["command"] == "convert" else result["files"]:
        stem, ending = os.path.splitext(name)
        own = os.path.join(os.path.dirname(file), name)
        if ending == ".png":
            result._figures[stem] = SavedFigure(own)
        elif ending == ".csv" and not os.path.isfile(own):
            raise InputError(f"{file} lists the table {name}, which is not beside it")
        elif ending == ".csv":
            result._tables[stem] = SavedTable(own, names)
    return result
