"""Keywords as the keys of a study. Python's objects become JSON here; the library knows what each key takes."""

import json
import numbers
import os
from collections.abc import Mapping
from typing import Any, TypeAlias, TypedDict

import numpy as np

from webstab import _contents, _native
from webstab._errors import InputError

Axis: TypeAlias = float | str | tuple[float, float, int] | list[float] | range | np.ndarray[Any, Any]
"""A value, the tuple `(low, high, count)`, the text `"LO:HI:N"`, or an evenly spaced list or array."""


class Option(TypedDict):
    """What the library says of one key."""

    kind: str
    label: str
    is_for_running: bool


OPTIONS: dict[str, Option] = {option["key"]: option for option in json.loads(_native.options())}


def path_text(path: "str | os.PathLike[str]") -> str:
    return os.path.expanduser(os.fspath(path))


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | set | frozenset) or np.ndim(value) > 0  # type: ignore[arg-type]


def _items(value: Any) -> list[object]:
    """Of a collection at any depth. What JSON has no word for, such as a node of a graph, is taken by its name."""

    def item(one: Any) -> object:
        is_plain = isinstance(one, str | numbers.Real | Mapping | np.generic) or one is None
        return _items(one) if _is_list(one) else one if is_plain else str(one)

    return [item(one) for one in (value.to_numpy() if hasattr(value, "to_numpy") else value)]


def _marked(value: Any) -> object:
    """JSON has one kind of list, but the values [1, 2, 3] must not be taken for the tuple (low, high, count)."""
    if not _is_list(value):
        return value
    items = _items(value)
    holds_numbers = bool(items) and all(isinstance(item, numbers.Real) for item in items)
    return {"values": items} if holds_numbers and not isinstance(value, tuple) else items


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
        kind = OPTIONS[key]["kind"] if key in OPTIONS else None
        if isinstance(value, str | os.PathLike) and kind in ("web", "table", "path"):
            return path_text(value)
        if kind == "web":
            inline = getattr(value, "_inline", value)
            # SciPy's dok_array is a dict too.
            is_inline = isinstance(inline, dict) and not hasattr(inline, "toarray")
            return inline if is_inline else self.hold(OPTIONS[key]["label"], _contents.of_web(value))
        # An ensemble takes a number under `webs`.
        if kind == "webs" and not isinstance(value, numbers.Integral):
            return self._webs(value)
        # The generators of ensembles take a number under `species`.
        if kind == "table" and not isinstance(value, numbers.Integral):
            return self.hold(OPTIONS[key]["label"], _contents.of_table(value, key))
        if kind == "names":
            return [str(name) for name in (value if _is_list(value) else [value])]
        return self._nested(key, value) if isinstance(value, Mapping) else _marked(value)

    def _webs(self, webs: Any) -> list[object]:
        """From a list, or from a dict by their labels. One web may be a dict with `web` and keys of its own."""

        def one(web: Any, **label: str) -> object:
            own = web if isinstance(web, Mapping) and "web" in list(web) else {"web": web}
            return self.keys(own) | label

        if isinstance(webs, Mapping):
            return [one(web, label=str(label)) for label, web in webs.items()]
        if not isinstance(webs, list | tuple):
            raise InputError(f"webs must be a list or a dict of webs, not this {type(webs).__name__}")
        return [one(web) for web in webs]

    def _nested(self, key: str, value: Mapping[str, Any]) -> object:
        if key in OPTIONS and OPTIONS[key]["kind"] == "settings":
            return {name: _marked(axis) for name, axis in value.items()}
        if key == "parts":
            return {name: self.keys(part) if isinstance(part, Mapping) else part for name, part in value.items()}
        return self.keys(value) if key in ("read", "shared") else value
