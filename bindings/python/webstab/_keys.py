"""Keywords as the keys of a study. Only their form is settled here; the library checks their meaning."""

import json
import numbers
import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from webstab import _contents
from webstab._errors import InputError

Axis: TypeAlias = float | str | tuple[float, float, int] | np.ndarray[Any, Any]
"""A value, `(low, high, count)`, the text `"LO:HI:N"`, or an evenly spaced array."""

AXES = ("S", "F", "M", "predator_exponent", "switching", "mortality_share")
WEBS = {"web": "the web", "a": "web A", "b": "web B"}
TABLES = {"species": "the species table", "ecopath": "the table of groups", "catch": "the catch"}
LISTS_OF_NAMES = ("remove_species", "drop", "keep", "relation", "draw", "along")
LISTS_OF_LINKS = ("add_link", "remove_link", "sequence")
NAMES = ("press", "only", "sheet", "species_sheet", "network")


def path_text(path: "str | os.PathLike[str]") -> str:
    return os.path.expanduser(os.fspath(path))


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | set | frozenset) or np.ndim(value) > 0  # type: ignore[arg-type]


def _axis(key: str, value: Any) -> object:
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.size > 0 and value.dtype.kind in "iuf":
        even = np.linspace(value[0], value[-1], value.size)
        if np.allclose(value, even, rtol=0, atol=1e-9 * np.ptp(even)):
            value = value[0] if value.size == 1 else (value[0], value[-1], value.size)
    if isinstance(value, tuple) and len(value) == 3 and all(isinstance(part, numbers.Real) for part in value):
        return ":".join(repr(float(part)).removesuffix(".0") for part in value)
    if _is_list(value):
        raise InputError(f"{key} must be one value, a tuple (low, high, count), or an evenly spaced NumPy array")
    return value


def _links(value: Any) -> list[object]:
    links = list(value.to_numpy() if hasattr(value, "to_numpy") else value)
    links = links if all(map(_is_list, links)) else [links]
    return [[str(name) for name in link] for link in links]


def _plain(value: Any) -> object:
    if isinstance(value, os.PathLike):
        return path_text(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be used here")


def to_json(keys: Mapping[str, object]) -> str:
    """Leaves out the keys that are None."""

    def entry(key: str, value: object) -> str:
        try:
            return f"{json.dumps(key)}:{json.dumps(value, allow_nan=False, default=_plain)}"
        except (TypeError, ValueError) as error:
            raise InputError(f"{key}: {error}") from None

    return "{" + ",".join(entry(key, value) for key, value in keys.items() if value is not None) + "}"


class Translation:
    """The keys of one call, with the contents that stand in for its files."""

    def __init__(self) -> None:
        self.files: list[tuple[str, bytes]] = []

    def hold(self, name: str, contents: bytes) -> str:
        taken = sum(known.startswith(name) for known, _ in self.files)
        name = f"{name} {taken + 1}" if taken else name
        self.files.append((name, contents))
        return name

    def keys(self, keywords: Mapping[str, Any]) -> dict[str, object]:
        # `from` is a word of Python, and so is given as `from_`.
        named = ((str(key).removesuffix("_"), value) for key, value in keywords.items() if value is not None)
        return {key: self._value(key, value) for key, value in named}

    def _value(self, key: str, value: Any) -> object:
        if isinstance(value, str | os.PathLike) and key in (*WEBS, *TABLES, "sequence", "out", "file"):
            return path_text(value)
        if key in WEBS:
            inline = getattr(value, "_inline", value)
            return inline if isinstance(inline, dict) else self.hold(WEBS[key], _contents.of_web(value))
        if key in TABLES and not isinstance(value, numbers.Integral):
            return self.hold(TABLES[key], _contents.of_table(value, key))
        if key in AXES:
            return _axis(key, value)
        if key in LISTS_OF_NAMES:
            if isinstance(value, str) and key in ("draw", "along"):
                return value.split(",")
            return [str(name) for name in (value if _is_list(value) else [value])]
        if key in LISTS_OF_LINKS and _is_list(value):
            return _links(value)
        if key == "via" and _is_list(value) and not all(map(_is_list, value)):
            return [value]
        if (key in NAMES or key.endswith("_column")) and isinstance(value, numbers.Integral):
            return str(value)
        return self._nested(key, value) if isinstance(value, Mapping) else value

    def _nested(self, key: str, value: Mapping[str, Any]) -> object:
        if key == "set":
            return {
                name: _axis(name, axis) if isinstance(axis, tuple | np.ndarray) else axis
                for name, axis in value.items()
            }
        if key == "parts":
            return {name: self.keys(part) if isinstance(part, Mapping) else part for name, part in value.items()}
        return self.keys(value) if key in ("read", "shared") else value
