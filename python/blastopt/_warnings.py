"""Warnings that point at the user's own line."""

import inspect
import sys
import warnings


def warn(message: str, category: type[Warning] | None = None) -> None:
    """By default it is SciPy's OptimizeWarning if SciPy is in use, which is a UserWarning too."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("blastopt", "scipy", "contextlib"):
        level, frame = level + 1, frame.f_back
    warnings.warn(
        message, category or getattr(sys.modules.get("scipy.optimize"), "OptimizeWarning", UserWarning), level
    )
