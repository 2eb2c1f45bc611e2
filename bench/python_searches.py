"""SciPy and evosax on shifted Rastrigin. It needs `pip install evosax scipy`; pin it to one core with taskset.

Each gets 3000 evaluations for each variable, as blastopt's `target` benchmarks do, or fewer where that takes minutes.
"""

import time

import jax
import jax.numpy as jnp
import numpy as np
from evosax.algorithms import Sep_CMA_ES
from scipy.optimize import differential_evolution

jax.config.update("jax_enable_x64", True)


def show(name: str, dimension: int, evaluations: int, seconds: float, best: float) -> None:
    each = 1e9 * seconds / evaluations
    print(f"{name}, D = {dimension}: {each:.0f} ns an evaluation; {best:.3g} after {evaluations} in {seconds:.3g} s")


def scipy_search(shift: np.ndarray, budget: int) -> None:
    counted = 0

    def rastrigin(columns: np.ndarray) -> np.ndarray:
        nonlocal counted
        z = columns.T - shift
        counted += len(z)
        return (z * z - 10 * np.cos(2 * np.pi * z) + 10).sum(axis=1)

    first = np.random.default_rng(1).uniform(-5.12, 5.12, (100, len(shift)))
    start = time.perf_counter()
    result = differential_evolution(
        rastrigin,
        [(-5.12, 5.12)] * len(shift),
        init=first,
        maxiter=budget // 100 - 1,
        recombination=0.1,
        vectorized=True,
        updating="deferred",
        tol=0,
        polish=False,
        seed=1,
    )
    show("SciPy differential_evolution", len(shift), counted, time.perf_counter() - start, result.fun)


def evosax_search(shift: np.ndarray, budget: int, population: int = 100) -> None:
    strategy = Sep_CMA_ES(population_size=population, solution=jnp.zeros(len(shift)))
    parameters = strategy.default_params.replace(std_init=2.0)

    def generation(state: object, key: jax.Array) -> tuple[object, jax.Array]:
        points, state = strategy.ask(key, state, parameters)
        z = points - shift
        values = (z * z - 10 * jnp.cos(2 * jnp.pi * z) + 10).sum(axis=1)
        return strategy.tell(key, points, values, state, parameters)[0], values.min()

    keys = jax.random.split(jax.random.key(1), budget // population)
    first = strategy.init(keys[0], jnp.zeros(len(shift)), parameters)
    compiled = jax.jit(lambda state: jax.lax.scan(generation, state, keys)[1].min()).lower(first).compile()
    start = time.perf_counter()
    best = float(compiled(first))
    show("evosax Sep-CMA-ES", len(shift), budget, time.perf_counter() - start, best)


if __name__ == "__main__":
    for size, allowed in ((30, 90_000), (1000, 100_000)):
        optimum = np.random.default_rng(2).uniform(-4, 4, size)
        scipy_search(optimum, allowed)
        evosax_search(optimum, allowed)
