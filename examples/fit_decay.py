"""Fits two exponential decays to data. They can swap roles, so two fits are equally good, and both are found."""

import blastopt
import numpy as np

times = np.linspace(0, 6, 40)
measured = np.exp(-0.4 * times) + np.exp(-2.5 * times) + np.random.default_rng(1).normal(0, 0.002, times.size)


def squared_error(rates: np.ndarray) -> np.ndarray:
    """Takes a row of rates for each candidate."""
    model = np.exp(-rates[:, :, None] * times).sum(axis=1)
    return ((model - measured) ** 2).sum(axis=1)


result = blastopt.find_peaks(squared_error, [(0, 5), (0, 5)], vectorized=True, budget=50_000, seed=1)
for optimum in result.optima:
    print(f"rates {optimum.x[0]:.1f} and {optimum.x[1]:.1f}, squared error {optimum.fun:.2e}")
