"""Derivative-free global optimisation on a SIMD and GPU batch evaluator."""

from ._core import version as __version__
from ._evaluator import Function
from ._optimize import evaluate, find_peaks, minimize
from ._optimizer import Optimizer
from ._result import Optimum, Result

__all__ = ["Function", "Optimizer", "Optimum", "Result", "__version__", "evaluate", "find_peaks", "minimize"]
