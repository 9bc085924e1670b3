"""The main commands as functions."""

import inspect
import json
import numbers
import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from webstab import _answers, _keywords, _native
from webstab._errors import InputError, warn
from webstab._figure import Figure
from webstab._keys import OPTIONS, Axis, Translation, path_text, to_json
from webstab._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

MOST_THREADS = 1024

Function = TypeVar("Function", bound=Callable[..., Result])


def listing_keywords(function: Function) -> Function:
    """Puts a command's keywords into its signature, which is what a notebook completes from."""
    signature = inspect.signature(function)
    *named, _ = signature.parameters.values()
    keywords = getattr(_keywords, function.__name__.title().replace("_", "")).__annotations__
    named += [inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=None) for key in keywords]
    function.__signature__ = signature.replace(parameters=named)  # type: ignore[attr-defined]
    return function


def _perform(
    kind: Literal["file", "json"], study: str, options: Mapping[str, Any], translation: Translation
) -> _native.Answer:
    keys = translation.keys(options)
    threads = keys.pop("threads", None)
    if threads is not None and not (isinstance(threads, numbers.Integral) and 1 <= int(threads) <= MOST_THREADS):
        raise InputError(f"threads must be a whole number from 1 to {MOST_THREADS}, not {threads!r}")
    return _native.run(kind, study, to_json(keys), translation.files, 0 if threads is None else int(threads), warn)


def ask(command: str, **keywords: Any) -> _native.Answer:
    options = {
        key: keywords.pop(key) for key, option in OPTIONS.items() if option["is_for_running"] and key in keywords
    }
    translation = Translation()
    return _perform("json", to_json({"command": command, **translation.keys(keywords)}), options, translation)


@listing_keywords
def profile(
    web: Any = None,
    *,
    S: Axis | None = None,
    F: Axis | None = None,
    M: Axis | None = None,
    **options: "Unpack[_keywords.Profile]",
) -> _answers.Profile:
    """Where is the web stable?

    `web` is a `Web`, or anything that makes one. S, F and M are the exponents of production, feeding and mortality.
    Each is a value or `(low, high, count)`, and by default (0, 1, 100), (0, 2, 200) and (1, 2, 10).

    Here and in the other functions, `options` are the flags that `webstab profile --help` lists, with `_` for `-`: such
    as `mortality_share=0.3`, `species=masses`, `remove_species="pike"` or `threads=1`. No file is written unless `out`
    names a folder.
    """
    return _answers.Profile(ask("profile", web=web, S=S, F=F, M=M, **options))


@listing_keywords
def eigen(
    web: Any,
    *,
    S: float | None = None,
    F: float | None = None,
    M: float | None = None,
    **options: "Unpack[_keywords.Eigen]",
) -> _answers.Eigen:
    """The Jacobian, its eigenvalues and the verdict at one point: by default S = 0.5, F = 1.2 and M = 1.5."""
    return _answers.Eigen(ask("eigen", web=web, S=S, F=F, M=M, **options))


@listing_keywords
def describe(web: Any, **options: "Unpack[_keywords.Describe]") -> Result:
    """Counts, measures and draws a web. The table has a row for each species."""
    return Result(ask("describe", web=web, **options))


@listing_keywords
def slice(
    web: Any,
    *,
    S: Axis | None = None,
    F: Axis | None = None,
    M: Axis | None = None,
    **options: "Unpack[_keywords.Slice]",
) -> _answers.Slice:
    """Where are the bifurcations? By default over S and F, at M = 1.5; `draw` names two other parameters."""
    return _answers.Slice(ask("slice", web=web, S=S, F=F, M=M, **options))


@listing_keywords
def enrich(
    web: Any,
    *,
    S: Axis | None = None,
    F: Axis | None = None,
    M: Axis | None = None,
    capacity: float | None = None,
    holling: Literal[2, 3] | None = None,
    production: Literal["logistic", "saturating"] | None = None,
    producer: str | Sequence[str] | None = None,
    **options: "Unpack[_keywords.Enrich]",
) -> _answers.Enrichment:
    """What happens as the producers' carrying capacity is multiplied, by default up to 100 times?

    With a value for each of S, F and M, it follows the steady state from that point. Otherwise it finds what happens
    first from 256 stable points.
    """
    equations = {"capacity": capacity, "holling": holling, "production": production, "producer": producer}
    return _answers.Enrichment(ask("enrich", web=web, S=S, F=F, M=M, **equations, **options))


@listing_keywords
def path(
    web: Any,
    *,
    holling: Literal[1, 2, 3] | None = None,
    from_: Sequence[float] | None = None,
    to: Sequence[float] | None = None,
    M: float | None = None,
    **options: "Unpack[_keywords.Path]",
) -> _answers.EnrichmentPath:
    """Where does a line through the parameters change the verdict? `enrich` finds the web's own path.

    The path is that of a Holling type, by default III, or runs from one (S, F) to another, through any points of `via`.
    `no_figures=True` spares the profile that the figure has behind it, which is most of the work.
    """
    return _answers.EnrichmentPath(ask("path", web=web, holling=holling, from_=from_, to=to, M=M, **options))


@listing_keywords
def compare(
    a: Any = None,
    b: Any = None,
    *more: Any,
    webs: Sequence[Any] | Mapping[Any, Any] | None = None,
    null: bool | Literal["both", "ordered", "free", "niche", "all"] | None = None,
    S: Axis | None = None,
    F: Axis | None = None,
    M: Axis | None = None,
    **options: "Unpack[_keywords.Compare]",
) -> _answers.Comparison:
    """Where is stability gained and lost from web `a` to web `b`?

    Without `b`, from `a` to its edited self: give `remove_species`, `remove_link` or `add_link`. With `null=True` or a
    kind of null web, it holds `a` against chance instead. With more than two webs, or with `webs` as a list or as a
    dict by their labels, the result has a row for each web.
    """
    if more and webs is not None:
        raise InputError("give the webs either one by one or as webs=")
    return _answers.Comparison(ask("compare", a=a, b=b, webs=more or webs, null=null, S=S, F=F, M=M, **options))


@listing_keywords
def links(
    a: Any,
    b: Any = None,
    *,
    order: Literal["top-down", "bottom-up", "random", "given", "all"] | None = None,
    **options: "Unpack[_keywords.Links]",
) -> _answers.LinkSequence:
    """Which link makes the difference between two webs, or between one and its edited self?

    The answer can depend on the order of the changes; `order="all"` gives each link's mean over all orders.
    """
    return _answers.LinkSequence(ask("links", a=a, b=b, order=order, **options))


@listing_keywords
def keystones(
    web: Any, *, only: str | int | None = None, **options: "Unpack[_keywords.Keystones]"
) -> _answers.Keystones:
    """Which links and species matter? Each is removed in turn, or `only` one species and its links."""
    return _answers.Keystones(ask("keystones", web=web, only=only, **options))


@listing_keywords
def impact(web: Any, *, press: str | int | None = None, **options: "Unpack[_keywords.Impact]") -> _answers.Impact:
    """If one species is fished, culled or boosted, what happens to the others? `press` ranks the effects of one."""
    return _answers.Impact(ask("impact", web=web, press=press, **options))


def run(study: Mapping[str, Any] | str | os.PathLike[str] | Result, **options: Any) -> Result:
    """Runs a study of any command: a dict of its keys, its JSON file or text, or a result to repeat.

    `options` are the flags that `webstab run --help` lists, except for shards. With `out`, a folder gets the command's
    files, and an ensemble that is interrupted can be resumed.
    """
    translation = Translation()
    if isinstance(study, Result):
        answer = _perform("json", json.dumps(study.study), options, translation)
    elif isinstance(study, Mapping):
        answer = _perform("json", to_json(translation.keys(study)), options, translation)
    elif isinstance(study, str) and study.lstrip().startswith("{"):
        answer = _perform("json", study, options, translation)
    elif isinstance(study, str | os.PathLike):
        answer = _perform("file", path_text(study), options, translation)
    else:
        raise InputError(f"a study is a dict, a path, JSON text or a result, not this {type(study).__name__}")
    return _answers.of_its_command(answer)


def figure(*parts: Result | Figure, columns: int | None = None, labels: Sequence[object] | None = None) -> Figure:
    """Several results or figures as the lettered panels of one, which share their key and axes where they can.

    `labels` has a short text for each, which takes the place of its title and stays under `no_title`.
    """
    if not all(isinstance(part, Result | Figure) for part in parts):
        raise InputError("each panel must be a result or a figure")
    if columns is not None and not (isinstance(columns, numbers.Integral) and columns > 0):
        raise InputError(f"columns must be a positive whole number, not {columns!r}")
    figures = [part.figure() if isinstance(part, Result) else part for part in parts]
    if labels is not None:
        if isinstance(labels, str) or len(labels) != len(figures):
            raise InputError(f"labels must be a list with one for each of the {len(figures)} panels")
        figures = [Figure(one._native.labelled(str(label))) for one, label in zip(figures, labels, strict=True)]
    if len(figures) == 1:
        return figures[0]
    return Figure(_native.Figure.panels([one._native for one in figures], columns and min(columns, len(figures))))
