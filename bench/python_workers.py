"""The time for each point in pools of two workers: scripts/python bench/python_workers.py. It needs joblib."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import blastopt
from joblib.externals.loky import get_reusable_executor

POINTS = 5000


def microseconds(workers: Any) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        blastopt.minimize(sum, [(-1, 1)] * 5, budget=POINTS, workers=workers, seed=1)
        times.append(time.perf_counter() - start)
    return 1e6 * min(times) / POINTS


if __name__ == "__main__":
    with multiprocessing.Pool(2) as pool, ProcessPoolExecutor(2) as executor:
        pools = {"blastopt": 2, "multiprocessing": pool.imap, "concurrent.futures": executor.map}
        for name, workers in (pools | {"loky": get_reusable_executor(2).map}).items():
            print(f"{name:20}{microseconds(workers):6.0f} us")
