import multiprocessing
import os
import random
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures.process import BrokenProcessPool

import blastopt
import numpy as np
import pytest

BOX = [(-5, 5)] * 2
pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork")


def bowl(x):
    return float(((x - 1) ** 2).sum())


def run_script(text, **options):
    """As a notebook does: its functions are in a __main__ that has no file."""
    done = subprocess.run([sys.executable, "-c", text], capture_output=True, text=True, timeout=200, **options)
    return done.stdout, done.stderr


@pytest.mark.parametrize(
    ("die", "words"),
    [
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "killed by signal 9"),
        (lambda: os._exit(7) if os.fork() else time.sleep(1000), "status 7"),
    ],
)
def test_a_dead_worker_is_an_error_with_the_best_point(die, words):
    with pytest.raises(BrokenProcessPool, match=f"{words} at the point") as caught:
        blastopt.minimize(lambda x: bowl(x) if bowl(x) > 0.01 else die(), BOX, workers=3, seed=1)
    result = caught.value.result
    assert (result.stop, result.fun) == ("failed", bowl(result.x))
    assert multiprocessing.active_children() == []


def test_the_time_limit_ends_hung_workers_and_their_programs():
    out, err = run_script(
        "import blastopt, subprocess\n"
        "hang = lambda x: print('started', flush=True) or subprocess.call(['sleep', '1000'])\n"
        "print(blastopt.minimize(hang, [(0, 1)], workers=2, time_limit=1).stop)"
    )
    # Its output ends only when every process that holds it has.
    assert (out.split()[-1], "started" in out, err) == ("time-limit", True, "")


def test_workers_end_when_their_parent_is_killed():
    script = "import blastopt, os, time\nblastopt.minimize(lambda x: {}, [(0, 1)], workers=3)"
    assert run_script(
        script.format("os.kill(PARENT, 9) or time.sleep(1000)").replace("\n", "\nPARENT = os.getpid()\n")
    ) == ("", "")


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_notebooks_function_its_generators_and_its_exceptions(method, tmp_path):
    out, err = run_script(
        f"""
import blastopt, multiprocessing, random, numpy as np
multiprocessing.set_start_method({method!r})
rng = np.random.default_rng(1)
class Diverged(Exception):
    def __init__(self, step, size):
        super().__init__(f"step {{step}}")
        self.size = size
def simulate(x):
    with open("draws", "a") as file:
        print(rng.random(), file=file)
    return x[0]
def fail(x):
    raise Diverged(3, 9)
print(blastopt.minimize(lambda x: simulate(x), [(2, 3)], workers=2, budget=60, seed=1).fun < 2.1)
try:
    blastopt.minimize(fail, [(0, 1)], workers=2)
except Diverged as error:
    print(error, error.size, "in fail" in str(error.__cause__))
""",
        cwd=tmp_path,
    )
    assert (out, err) == ("True\nstep 3 9 True\n", "")
    assert len(set((tmp_path / "draws").read_text().split())) == 60


@pytest.mark.skipif(multiprocessing.get_all_start_methods()[0] != "fork", reason="workers are not forked here")
def test_forked_workers_have_the_scripts_state_but_random_numbers_of_their_own(tmp_path):
    lock = threading.Lock()  # It cannot be pickled.
    legacy, modern, plain = np.random.RandomState(1), np.random.Generator(np.random.Philox(1)), random.Random(1)
    legacy.normal()

    def noisy(x):
        with lock, (tmp_path / "draws").open("a") as file:
            print(legacy.normal(), modern.normal(), plain.random(), np.random.rand(), random.random(), file=file)
        return bowl(x)

    for _ in range(2):
        blastopt.minimize(noisy, BOX, workers=3, budget=30, seed=1)
    assert len(set((tmp_path / "draws").read_text().split())) == 2 * 30 * 5


def test_many_workers_enlarge_the_batches_in_a_way_that_replays_and_resumes(tmp_path):
    options = {"budget": 1200, "seed": 2, "checkpoint": tmp_path / "saved"}
    first = blastopt.minimize(bowl, BOX, workers=12, maxiter=20, **options)
    # The first point is checked alone, and the differences of two variables are eight points.
    assert (first.nfev > 20 * 9, first.options["settings"]) == (True, {"batch": "12"})
    assert blastopt.minimize(bowl, BOX, **first.options).trace.tolist() == first.trace.tolist()
    resumed = blastopt.minimize(bowl, BOX, workers=2, **options)
    whole = blastopt.minimize(bowl, BOX, budget=1200, seed=2, settings={"batch": 12})
    assert (resumed.trace.tolist(), resumed.nit) == (whole.trace.tolist(), whole.nit)
    assert blastopt.minimize(bowl, BOX, workers=12, budget=6, settings={"batch": 1}).options["settings"] == {
        "batch": "1"
    }


def test_workers_are_not_ignored_in_silence():
    with pytest.warns(UserWarning, match="threads"):
        blastopt.minimize("sphere", BOX, workers=2, budget=10)
