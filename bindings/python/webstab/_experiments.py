"""The other commands as functions: simulations, ensembles and the experiments of other papers."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from webstab import _keywords
from webstab._result import Result
from webstab._verbs import ask, listing_keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack


@listing_keywords
def simulate(web: Any, **options: "Unpack[_keywords.Simulate]") -> Result:
    """Does a kick die out or grow? It runs a web, or any model that `fixed_points` takes."""
    return Result(ask("simulate", web=web, **options))


@listing_keywords
def random(web: Any, **options: "Unpack[_keywords.Random]") -> Result:
    """How often is the web stable if each species has random parameters, and which of those matter?"""
    return Result(ask("random", web=web, **options))


@listing_keywords
def ensemble(pool: Any, **options: "Unpack[_keywords.Ensemble]") -> Result:
    """Tests many webs: from a species pool, "niche", "cascade" or "atlas". With `out`, a long run can be resumed."""
    return Result(ask("ensemble", pool=pool, **options))


@listing_keywords
def sheet(families: str | Sequence[str], **options: "Unpack[_keywords.Sheet]") -> Result:
    """The profiles of every L for one N and U, such as "ul:30,5"."""
    return Result(ask("sheet", families=families, **options))


@listing_keywords
def pool(pool: Any, **options: "Unpack[_keywords.Pool]") -> Result:
    """The link probabilities and frequencies of a species pool."""
    return Result(ask("pool", pool=pool, **options))


@listing_keywords
def fixed_points(model: Any, **options: "Unpack[_keywords.FixedPoints]") -> Result:
    """Every positive fixed point of a model with explicit equations."""
    return Result(ask("fixed-points", model=model, **options))


@listing_keywords
def branch(model: Any, **options: "Unpack[_keywords.Branch]") -> Result:
    """Follows fixed points through folds as a parameter changes."""
    return Result(ask("branch", model=model, **options))


@listing_keywords
def survey(**options: "Unpack[_keywords.Survey]") -> Result:
    """The fixed points of the four-species models."""
    return Result(ask("survey", **options))


@listing_keywords
def press(web: Any = None, **options: "Unpack[_keywords.Press]") -> Result:
    """Lowers each species' growth rate until something dies."""
    return Result(ask("press", web=web, **options))


@listing_keywords
def assemble(**options: "Unpack[_keywords.Assemble]") -> Result:
    """Assembles webs one species at a time, and measures their structure."""
    return Result(ask("assemble", **options))


@listing_keywords
def robustness(web: Any = None, **options: "Unpack[_keywords.Robustness]") -> Result:
    """Deletes species in every order, and finds how many it takes to lose half."""
    return Result(ask("robustness", web=web, **options))


@listing_keywords
def persistence(web: Any = None, **options: "Unpack[_keywords.Persistence]") -> Result:
    """Runs the bioenergetic model, and perturbs it by pulse, press and periodic mortality."""
    return Result(ask("persistence", web=web, **options))


@listing_keywords
def life_stages(**options: "Unpack[_keywords.LifeStages]") -> Result:
    """Runs the allometric model with fish life stages, in its three variants."""
    return Result(ask("life-stages", **options))


@listing_keywords
def predict(**options: "Unpack[_keywords.Predict]") -> Result:
    """Holds P against press resistance, R50 and persistence on the same niche webs."""
    return Result(ask("predict", **options))
