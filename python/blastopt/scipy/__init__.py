"""SciPy's global optimisers, with their signatures and results, over blastopt's default search.

from blastopt.scipy import differential_evolution, dual_annealing, shgo
"""

from scipy.optimize import OptimizeResult

from .. import _result
from ._differential_evolution import differential_evolution
from ._dual_annealing import dual_annealing
from ._shgo import shgo

__all__ = ["Result", "differential_evolution", "dual_annealing", "shgo"]


class Result(_result.Result, OptimizeResult):  # type: ignore[misc]
    """What blastopt.minimize returns to SciPy, which insists on its own class."""
