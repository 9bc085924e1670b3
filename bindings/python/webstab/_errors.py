"""The command's errors as exceptions, and its notes as warnings."""

import os
import sys
import warnings
from types import FrameType


class WebstabError(Exception):
    """Something could not be done."""


class InputError(WebstabError, ValueError):
    """An argument, a file or a web is at fault."""


class NumericalError(WebstabError, ArithmeticError):
    """A numerical method did not converge."""


class NoteWarning(UserWarning):
    """Something was assumed, left out or looks suspect. A result lists these under `notes` too."""


def warn(note: str) -> None:
    """Warns in the name of the line that called the package."""
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(note, NoteWarning, stacklevel=level)
