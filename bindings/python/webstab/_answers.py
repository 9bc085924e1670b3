"""The results of the main commands. They only give the library's values the form of arrays."""

import json
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from webstab import _native
from webstab._errors import InputError
from webstab._result import Result
from webstab._table import Array, Table


def _inferred(table: Table, suffix: str) -> Array:
    heading = f"inferred{suffix}"
    return table.on_grid(heading) if heading in table.columns else np.zeros_like(table.on_grid(f"stable{suffix}"))


def _stacked(key: str, parts: Mapping[str, Mapping[str, Array]], first: Sequence[str] = ()) -> dict[str, Array]:
    """The tables under each other, with their names in the column `key`. One that lacks a column has blanks there."""
    counts = [len(next(iter(part.values()))) for part in parts.values()]
    table = {key: np.repeat(np.array(list(parts), dtype=object), counts)}
    for heading in dict.fromkeys([*first, *(heading for part in parts.values() for heading in part)]):
        known = [part[heading] for part in parts.values() if heading in part and part[heading].size]
        blank = np.nan if known and all(column.dtype.kind in "if" for column in known) else None
        columns = [part.get(heading, np.full(count, blank)) for part, count in zip(parts.values(), counts, strict=True)]
        # A batch within a batch has this column already.
        own = f"{heading}_within" if heading == key else heading
        table[own] = np.concatenate([column for column in columns if column.size] or columns)
    return table


class Profile(Result):
    """Which points of a grid are stable."""

    points: int
    proportion_stable: float
    """P, the share of the grid's points that are stable."""
    stable_volume: float
    """The stable share of the swept ranges, whatever the grid. This is the number to compare between webs."""
    stable_volume_error: float
    """Its standard error."""
    search: str
    """Either "all", or "boundary" if some verdicts are inferred."""
    tested: int
    self_regulation: float | None
    """The least M - 1 from which S = F = 1 is stable."""
    return_time: dict[str, Any] | None
    """Over the stable points: the `median`, with `low` and `high` around 90% of them."""
    spread: list[dict[str, Any]]
    """With `weight_spread` or another spread, the stable volume over the draws at each level."""

    @property
    def axes(self) -> dict[str, Array]:
        """The values along each dimension of `stable`: S, F and M, and any other parameter that is swept."""
        return self._tables["profile"].axes

    @property
    def stable(self) -> Array:
        """True where the steady state is stable."""
        return self._tables["profile"].on_grid("stable")

    @property
    def inferred(self) -> Array:
        """True where a boundary search did not test the point, but took the verdict of its surroundings."""
        return _inferred(self._tables["profile"], "")

    @property
    def stable_count(self) -> int:
        """The number of stable points, which is `stable` in `result.json`."""
        return int(self["stable"])


class Eigen(Result):
    """The Jacobian and its eigenvalues at one point."""

    verdict: str
    """One of "stable", "marginal" and "unstable"."""
    largest_real_part: float
    return_time: float | None
    period: float | None
    reactivity: float
    """In relative biomass."""
    participation: list[float] | None
    """How much each species drives the leading mode. None where the leading eigenvalue is repeated."""
    slopes: dict[str, float] | None
    """Of the largest real part, in S, F and M."""
    names: list[str]

    @cached_property
    def jacobian(self) -> Array:
        """Entry (i, j) is the effect of species j on species i, in the order of `names`."""
        return np.array(self["jacobian"], dtype=float)

    @cached_property
    def eigenvalues(self) -> Array:
        """Complex numbers, with the largest real part first."""
        return np.array(self["eigenvalues"], dtype=float).view(complex).ravel()

    @cached_property
    def turnover(self) -> Array:
        """Each species' rate."""
        return np.array(self["turnover"], dtype=float)


class Slice(Result):
    """Bifurcation curves in two parameters. The main table has the grid behind them."""

    curves: list[dict[str, Any]]
    """`table("curves")` has them as a row for each vertex."""
    special_points: list[dict[str, Any]]
    stretches: list[dict[str, Any]]
    """The parts of the stability boundary, each with its kind, period and leading species."""


class EnrichmentPath(Result):
    """Stability along a path through the parameters, from t = 0 to 1."""

    summary: str
    effect: str
    starts_stable: bool
    ends_stable: bool
    crossings: list[dict[str, Any]]
    """Where stability is lost or gained."""


class Enrichment(Result):
    """What enrichment does. One start has `events`, and many starts have `outcomes`."""

    summary: str
    events: list[dict[str, Any]]
    """In order, each with its `kind`, its `capacity`, and its `species` or `period`."""
    reached: float
    """The multiple of the capacity up to which the steady state was followed."""
    outcomes: dict[str, float]
    """The share of the starts for each kind of first event."""
    median_capacity: dict[str, float | None]
    lost_first: list[dict[str, Any]]
    """The species that are most often the first to be lost."""


class Comparison(Result):
    """Where two webs, A and B, differ in stability. After a collapse, it has `collapsed` and little else.

    That of many webs has `webs` instead, and that of a web against chance has `nulls`.
    """

    gained: int
    """The number of points that are stable in B but not in A."""
    lost: int
    proportion_stable_a: float
    proportion_stable_b: float
    stable_volume_change: float
    stable_volume_change_error: float
    mechanism: dict[str, Any] | None
    """The instability that the change removes or brings."""
    spread: list[dict[str, Any]]
    """Whether the change holds if the data are uncertain, at each level of spread that was tried."""

    webs: list[dict[str, Any]]
    """A row for each of many webs."""
    nulls: list[dict[str, Any]]
    """For each `kind` of null web, the `mean` and `sd` of their volumes, and the web's `z` and `p`."""

    def _main_table(self) -> dict[str, Array]:
        summary = next((name for name in ("webs", "nulls") if name in self._tables), None)
        return super()._main_table() if summary is None else self.table(summary)

    def _grid(self) -> Table:
        if "webs" in self._tables or "nulls" in self._tables:
            raise InputError("only a comparison of two webs has a grid of verdicts")
        if "compare" not in self._tables:
            raise InputError(self._lines[-1])
        return self._tables["compare"]

    @property
    def axes(self) -> dict[str, Array]:
        """The values along each dimension of the arrays."""
        return self._grid().axes

    @property
    def stable_a(self) -> Array:
        """True where A is stable."""
        return self._grid().on_grid("stable_a")

    @property
    def stable_b(self) -> Array:
        """True where B is stable."""
        return self._grid().on_grid("stable_b")

    @property
    def inferred(self) -> Array:
        """True where a boundary search inferred the verdict of either web."""
        return np.logical_or(_inferred(self._grid(), "_a"), _inferred(self._grid(), "_b"))


class LinkSequence(Result):
    """From one web to another, a link at a time. The main table has a row for each step."""

    steps: list[dict[str, Any]]
    critical_links: list[dict[str, Any]]
    attribution: list[dict[str, Any]]
    """With `order="all"`, each link's mean change over all orders."""
    stable_volume_change: float
    stable_volume_change_error: float


class Keystones(Result):
    """The stability without each link and each species. The main table has both, with the column `edit`."""

    proportion_stable: float
    stable_volume: float
    stable_volume_error: float
    links: list[dict[str, Any]]
    species: list[dict[str, Any]]

    def _main_table(self) -> dict[str, Array]:
        kinds = {"species": "remove_species", "links": "remove_link", "additions": "add_link"}
        parts = {edit: self.table(name) for name, edit in kinds.items() if name in self._tables}
        return _stacked("edit", parts, first=("name", "prey", "predator"))


class Impact(Result):
    """What a lasting push on one species does to the others. The main table has a row for each pair."""

    names: list[str]
    effects: list[dict[str, Any]]
    """With `press`, those of that species, the largest first."""

    @cached_property
    def impact(self) -> Array:
        """Entry (i, j) is the per cent by which i changes when j gains an extra 1% of its throughflow."""
        return np.array(self["impact"], dtype=float)

    @cached_property
    def sign_certainty(self) -> Array:
        """The share of the stable points at which each impact has its commoner sign."""
        return np.array(self["sign_certainty"], dtype=float)

    @cached_property
    def sensitivity(self) -> Array:
        """How much pushes on all species move each one, as a logarithm."""
        return np.array(self["sensitivity"], dtype=float)

    @cached_property
    def influence(self) -> Array:
        """How much a push on each species moves all, as a logarithm."""
        return np.array(self["influence"], dtype=float)

    @cached_property
    def total_impact(self) -> Array:
        """For each species, the sum of the sizes of its impacts on all. This says who matters most."""
        return np.array(self["total_impact"], dtype=float)

    @cached_property
    def total_response(self) -> Array:
        """For each species, the sum of the sizes of all impacts on it."""
        return np.array(self["total_response"], dtype=float)

    def _main_table(self) -> dict[str, Array]:
        names = np.array(self.names, dtype=object)
        return {
            "affected": np.repeat(names, len(names)),
            "pushed": np.tile(names, len(names)),
            "impact": self.impact.flatten(),
            "sign_certainty": self.sign_certainty.flatten(),
        }


class Batch(Result):
    """Several studies. Its main table has those of all parts, with the column `part`."""

    def _part(self, name: str) -> Result:
        study = self.study["parts"][name]
        part = object.__new__(BY_COMMAND.get(study["command"], Result))
        part._texts = {key: json.dumps(value) for key, value in (self["parts"][name] | {"study": study}).items()}
        part._parsed = {}
        prefix = f"{name}/"
        part._tables = {key.removeprefix(prefix): one for key, one in self._tables.items() if key.startswith(prefix)}
        return part

    def _main_table(self) -> dict[str, Array]:
        parts = {name: self._part(name) for name in self["parts"]}
        tables = {name: part.table() for name, part in parts.items() if part.tables}
        return _stacked("part", tables) if tables else super()._main_table()


BY_COMMAND: dict[str, type[Result]] = {
    "batch": Batch,
    "profile": Profile,
    "eigen": Eigen,
    "slice": Slice,
    "enrich": Enrichment,
    "path": EnrichmentPath,
    "compare": Comparison,
    "links": LinkSequence,
    "keystones": Keystones,
    "impact": Impact,
}


def of_its_command(answer: _native.Answer) -> Result:
    """The result, in the class of the command that gave it."""
    return BY_COMMAND.get(Result(answer).study["command"], Result)(answer)
