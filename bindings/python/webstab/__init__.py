"""Where is a food web stable? Generalized modeling tells without knowing its equations.

>>> import webstab
>>> result = webstab.profile("ul:30,5,18", S=(0, 1, 20), F=(0, 2, 40), M=(1, 2, 3))
>>> result.stable.shape, result.stable_count
((20, 40, 3), 417)

The functions are the commands of `webstab`, and their keywords are its flags, with `_` for `-`.
"""

from typing import TYPE_CHECKING

from webstab._errors import InputError, NoteWarning, NumericalError, WebstabError
from webstab._native import VERSION

if TYPE_CHECKING:
    from webstab._answers import (
        Comparison,
        Eigen,
        Enrichment,
        EnrichmentPath,
        Impact,
        Keystones,
        LinkSequence,
        Profile,
        Slice,
    )
    from webstab._experiments import (
        assemble,
        branch,
        ensemble,
        fixed_points,
        life_stages,
        persistence,
        pool,
        predict,
        press,
        random,
        robustness,
        sheet,
        simulate,
        survey,
    )
    from webstab._figure import Figure
    from webstab._result import Result
    from webstab._saved import load
    from webstab._verbs import (
        compare,
        describe,
        eigen,
        enrich,
        figure,
        impact,
        keystones,
        links,
        path,
        profile,
        run,
        slice,
    )
    from webstab._web import Web
else:

    def __getattr__(name: str) -> object:
        # The command starts through this package too, and should neither wait for NumPy nor start its threads.
        if name not in __all__:
            raise AttributeError(f"module 'webstab' has no attribute {name!r}")
        from webstab import _answers, _experiments, _saved, _verbs, _web

        modules = (_answers, _verbs, _experiments, _saved, _web)
        return next(getattr(module, name) for module in modules if hasattr(module, name))

    def __dir__() -> list[str]:
        return list(__all__)


__version__: str = VERSION

__all__ = [
    "Comparison",
    "Eigen",
    "Enrichment",
    "EnrichmentPath",
    "Figure",
    "Impact",
    "InputError",
    "Keystones",
    "LinkSequence",
    "NoteWarning",
    "NumericalError",
    "Profile",
    "Result",
    "Slice",
    "Web",
    "WebstabError",
    "assemble",
    "branch",
    "compare",
    "describe",
    "eigen",
    "enrich",
    "ensemble",
    "figure",
    "fixed_points",
    "impact",
    "keystones",
    "life_stages",
    "links",
    "load",
    "path",
    "persistence",
    "pool",
    "predict",
    "press",
    "profile",
    "random",
    "robustness",
    "run",
    "sheet",
    "simulate",
    "slice",
    "survey",
]
