"""A food web as a value."""

import json
import os
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from webstab import _contents, _native
from webstab._errors import warn
from webstab._keys import OPTIONS, Translation, path_text, to_json
from webstab._table import Array


def _ignore(_note: str) -> None:
    """For the notes that reading the web gave already."""


class Web:
    """Who eats whom. It never changes: each edit gives a new one.

    `source` is one of these, and every function takes them in the place of a `Web` too:

    - a generator, such as "ul:30,5,18" or "example:lake", or the path of a file;
    - a square matrix with the prey in rows, whose species are "0", "1" and so on unless `names` are given;
    - a pandas data frame: a labelled matrix, or a list with a link to each row;
    - a NetworkX graph whose edges run from prey to predator, perhaps with a `mass` on each node;
    - a list of (prey, predator) names.

    `name` is what figures call it. `options` are the command's flags for reading and editing, such as `flip=True`,
    `weights=True` or `flows="measured"`. `species`, `ecopath` and `catch` take a path or a data frame, and `species`
    also a dict of masses by name.
    """

    def __init__(
        self, source: Any, *, name: str | None = None, names: Sequence[object] | None = None, **options: Any
    ) -> None:
        translation = Translation()
        if names is not None:
            source = translation.hold(OPTIONS["web"]["label"], _contents.of_web(source, names))
        keys = to_json(translation.keys({"web": source, "name": name, **options}))
        self._inline: dict[str, Any] = json.loads(_native.open_web(keys, translation.files, warn))

    @property
    def name(self) -> str:
        """What figures call it."""
        return str(self._inline["name"])

    @property
    def species(self) -> list[str]:
        """The names, in the order of every matrix."""
        return [species["name"] for species in self._inline["species"]]

    @property
    def links(self) -> list[tuple[str, str]]:
        """Each as (prey, predator), self-links included."""
        return [(link["prey"], link["predator"]) for link in self._inline["links"]]

    @property
    def weights(self) -> dict[tuple[str, str], float]:
        """Each link's weight or flow, by (prey, predator). A link that has none counts as 1, as it does in a model."""
        return {(link["prey"], link["predator"]): float(link.get("weight", 1)) for link in self._inline["links"]}

    def matrix(self, *, weights: bool = False) -> Array:
        """True where the species of the column eats that of the row; or with `weights`, the link's weight."""
        places = {name: place for place, name in enumerate(self.species)}
        matrix = np.zeros((len(places), len(places)), dtype=float if weights else bool)
        for (prey, predator), weight in self.weights.items():
            matrix[places[prey], places[predator]] = weight if weights else True
        return matrix

    def add_link(self, prey: str | int, predator: str | int) -> "Web":
        """The web with this link too. Here and in the other edits, every species keeps its turnover."""
        return Web(self, add_link=(prey, predator))

    def remove_link(self, prey: str | int, predator: str | int, *, starved: Literal["die", "produce"] = "die") -> "Web":
        """The web without this link. `starved` says what becomes of a consumer that has no prey left."""
        return Web(self, remove_link=(prey, predator), starved=starved)

    def remove_species(self, *names: str | int, starved: Literal["die", "produce"] = "die") -> "Web":
        """The web without these species. `starved` says what becomes of a consumer that has no prey left."""
        return Web(self, remove_species=names, starved=starved)

    def save(
        self, file: str | os.PathLike[str], *, to: Literal["json", "edges", "matrix", "graphml"] | None = None
    ) -> None:
        """Writes the web, as `webstab convert` does. Without `to`, the file's ending gives the format."""
        study = to_json({"command": "convert", "web": self._inline, "file": path_text(file), "to": to})
        _native.run("json", study, "{}", [], 0, warn)

    def __eq__(self, other: object) -> bool:
        """Whether the species, the links and their data are the same, whatever the webs are called."""
        apart = {"name": "", "notes": []}
        return isinstance(other, Web) and self._inline | apart == other._inline | apart

    def __hash__(self) -> int:
        return hash(tuple(self.links))

    def __repr__(self) -> str:
        own = sum(prey == predator for prey, predator in self.links)
        links = f"{len(self.links) - own} links" + (f", {own} self-links" if own else "")
        return f"<Web {self.name!r}: {len(self.species)} species, {links}>"

    def _repr_svg_(self) -> str:
        answer = _native.run("json", to_json({"command": "describe", "web": self._inline}), "{}", [], 0, _ignore)
        return dict(answer.figures)["web"].svg("{}", warn)
