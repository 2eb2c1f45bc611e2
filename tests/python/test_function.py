"""Function, on built-ins and formulas. test_suites.py has the suites' values."""

import copy
import os
import pickle
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import blastopt
import numpy as np
import pytest
import scipy.optimize
from blastopt import Function

ROOT = Path(__file__).resolve().parents[2]


def rastrigin(z):
    return (z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=-1)


def points_of(count, dimension):
    return np.random.default_rng(dimension).uniform(-5, 5, (count, dimension)).astype("f4").astype("f8")


class OnlyDlpack:
    def __init__(self, array):
        self.__dlpack__, self.__dlpack_device__ = array.__dlpack__, array.__dlpack_device__


def unaligned(array):
    moved = np.ndarray(array.shape, array.dtype, bytearray(array.nbytes + 1), 1)
    moved[...] = array
    return moved


LAYOUTS = {
    "rows": lambda x: x,
    "floats": lambda x: x.astype("f4"),
    "columns": np.asfortranarray,
    "columns of floats": lambda x: np.asfortranarray(x, "f4"),
    "backwards": lambda x: x[::-1, ::-1].copy()[::-1, ::-1],
    "part of a wider table": lambda x: np.hstack([x, x])[:, : x.shape[1]],
    "every other": lambda x: x.repeat(2, axis=1)[:, ::2],
    "named byte order": lambda x: x.view(x.dtype.newbyteorder("<")),
    "DLPack": OnlyDlpack,
}
COPIED = {"lists": np.ndarray.tolist, "rows apart": list, "big-endian": lambda x: x.astype(">f8"), "odd": unaligned}


@pytest.mark.parametrize("dimension", [1, 3, 15, 16, 41, 1100])
@pytest.mark.parametrize("precision", ["f64", "f32"])
def test_every_layout_gives_the_textbooks_values(dimension, precision):
    shift = np.linspace(-1, 2, dimension)
    f = Function("rastrigin", shift=shift, precision=precision)
    points = points_of(37, dimension)
    values = f(points)
    assert values.dtype == precision.replace("f", "float")
    np.testing.assert_allclose(values, rastrigin(points - shift), rtol=1e-13 if precision == "f64" else 2e-5)
    for name, laid_out in (LAYOUTS | COPIED).items():
        assert np.array_equal(f(laid_out(points)), values), name
    assert [f(x) for x in points] == [f(x) for x in points.tolist()] == values.tolist()
    assert type(f(points[0])) is float
    assert np.array_equal(f(np.broadcast_to(points[5], (20, dimension))), [values[5]] * 20)
    assert f(points[:0]).shape == (0,)


def test_nothing_is_read_past_the_end_of_a_point_or_of_rows_that_overlap():
    script = """
import ctypes, mmap, blastopt, numpy as np
memory = np.frombuffer(mmap.mmap(-1, 2 * mmap.PAGESIZE), float)
assert ctypes.CDLL(None).mprotect(ctypes.c_void_p(memory.ctypes.data + mmap.PAGESIZE), mmap.PAGESIZE, 0) == 0
line = memory[: len(memory) // 2]
line[:] = np.sin(np.arange(len(line)))
for name in ("levy", "schwefel-1.2", "bbob/f9"):
    for dim in (3, 20):
        f, windows = blastopt.Function(name, dim), np.lib.stride_tricks.sliding_window_view(line[-dim - 2 :], dim)
        assert f(windows).tolist() == f(windows.copy()).tolist() and f(line[-dim:]) == f(windows)[-1]
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_no_array_is_copied(layout):
    f, points = Function("bbob/f3", 20), LAYOUTS[layout](points_of(5000, 20))
    out = np.empty(5000)
    tracemalloc.start()
    try:
        assert f(points, out=out) is out
        assert tracemalloc.get_traced_memory()[1] < 20_000
    finally:
        tracemalloc.stop()


def test_jax_arrays_are_read_where_they_are():
    script = """
import blastopt, jax, numpy as np
from blastopt._arrays import host_points
jax.config.update("jax_enable_x64", True)
f = blastopt.Function("bbob/f10", 20)
for dtype in ("float32", "float64"):
    points = jax.numpy.asarray(np.random.default_rng(1).uniform(-5, 5, (50, 20)), dtype)
    assert host_points(points, "").ctypes.data == points.unsafe_buffer_pointer()
    assert np.array_equal(f(points), f(np.array(points, float))) and f(points[3]) == f(points)[3]
assert f(jax.numpy.ones(20, int)) == f(np.ones(20))
"""
    # Apart, because JAX starts threads, and other tests fork.
    subprocess.run([sys.executable, "-c", script], check=True, env=os.environ | {"JAX_PLATFORMS": "cpu"})


def test_cuda_arrays_are_evaluated_on_their_own_device_and_stream(stand_in):
    extension = Path(stand_in.path).with_name("core_on_stand_in.so")
    command = [sys.executable, Path(__file__).with_name("cuda_arrays.py"), extension]
    done = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | {"STAND_IN_CARDS": "75,75"}, check=False
    )
    assert (done.stdout, done.stderr) == ("done\n", "")


def test_out_may_be_any_floats():
    f, points = Function("sphere", 2), np.array([[1.0, 2], [3, 4], [5, 6]])
    table, one = np.zeros((3, 2), "f4"), np.zeros(())
    f(points, out=table[::-1, 1])
    f(points.astype(int), out=OnlyDlpack(table[:, 0]))
    f(points[1], out=one)
    assert (table.tolist(), one) == ([[5, 61], [25, 25], [61, 5]], 25)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ([np.zeros(2)], ValueError, r"shape \(2,\); expected real numbers of shape \(3,\) or \(N, 3\)"),
        ([np.zeros((3, 5))], ValueError, r"try points\.T"),
        ([np.zeros((2, 2, 3))], ValueError, "has shape"),
        ([[[1, 2, 3], [1]]], ValueError, "ragged"),
        ([np.zeros(3, complex)], TypeError, "complex"),
        (["123"], TypeError, "points is str"),
        ([None], TypeError, "points is NoneType"),
        ([np.zeros((2, 3)), np.zeros(3)], ValueError, r"out has shape \(3,\); expected \(2,\)"),
        ([np.zeros((2, 3)), np.zeros(2, int)], TypeError, "out is int64"),
        ([np.zeros((2, 3)), [0, 0]], TypeError, "out is list"),
        ([np.zeros((2, 3)), np.broadcast_to(0.0, 2)], ValueError, "read-only"),
    ],
)
def test_a_bad_call_is_explained_and_not_counted(arguments, error, words):
    f = Function("sphere", 3)
    with pytest.raises(error, match=words):
        f(*arguments)
    assert f.evaluations == 0


@pytest.mark.parametrize(
    ("fun", "arguments", "words"),
    [
        ("sphere", {}, "dimension of 'sphere' is missing"),
        ("sphere", {"dim": 2.5}, "dim is 2.5"),
        ("sphere", {"dim": 2, "instance": 1}, "has no instances"),
        ("sphere", {"dim": 2, "shift": [1, 2, 3]}, "shift has 3 numbers"),
        ("sphere", {"dim": 2, "shift_seed": -1}, "shift_seed is"),
        ("sphere", {"dim": 2, "precision": "half"}, "f64 or f32"),
        ("sum(x^2)", {"dim": 2, "shift_seed": 1}, "bounds are missing"),
        ("bbob/f25", {"dim": 2}, "bbob/f2"),
        ("bbob/f1", {"dim": 1}, "from 2"),
        ("bbob/f10", {"dim": 5000}, "limit of 4096"),
        ("bbob/f1", {"dim": 2, "instance": 0}, "from 1 to 1000000"),
        ("cec2017/f11", {"dim": 20}, "defined only for 10, 30, 50, 100"),
    ],
)
def test_a_bad_function_is_explained(fun, arguments, words):
    with pytest.raises(ValueError, match=words):
        Function(fun, **arguments)


def test_a_masked_coordinate_is_not_read():
    assert np.isnan(Function("sphere", 2)(np.ma.array([[1.0, 2], [3, 4]], mask=[[0, 1], [0, 0]]))).tolist() == [1, 0]


@pytest.mark.parametrize("fun", ["rosenbrock", "bbob/f9", "cec2022/f9"])
def test_shifts_and_rotations_are_the_commands_and_move_the_optimum(cli, fun):
    f, points = Function(fun, 10, shift_seed=4, rotate_seed=5), points_of(5, 10)
    assert f(points).tolist() == cli.values(f"--function {fun} --shift-seed 4 --rotate-seed 5", points)
    assert abs(f.optimum.x - Function(fun, 10).optimum.x).min() > 1e-3
    assert f(f.optimum.x) == pytest.approx(f.optimum.fun, abs=1e-9)


def test_an_optimum_is_given_only_where_it_is_known():
    assert Function("himmelblau", bounds=(-6, 0)).optimum.x.round(2).tolist() == [-3.78, -3.28]
    assert Function("schwefel", 3, shift_seed=1).optimum.fun == pytest.approx(-3 * 418.98288727)
    unknown = [
        Function("x1 + x2"),
        Function("sphere", 2, maximize=True),
        Function("sphere", 2, bounds=(1, 2)),
        Function("schwefel", 2, bounds=(-1000, 1000)),
        Function("schwefel", 2, rotate_seed=1),
    ]
    assert [f.optimum for f in unknown] == [None] * 5
    assert (unknown[0].bounds, unknown[0].dim) == (None, 2)
    assert unknown[2].bounds.tolist() == [[1, 2], [1, 2]]


class Counting(Function):
    calls = 0

    def __call__(self, points, out=None):
        self.calls += 1
        return super().__call__(points, out)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda f: pickle.loads(pickle.dumps(f))])
def test_it_pickles_with_its_count(clone):
    points = points_of(4, 10)
    for f in (
        Function("bbob/f22", 10, instance=7, precision="f32"),
        Function("sum(i * x^2)", bounds=[(-1, 3)] * 10, shift_seed=1, rotate_seed=2),
        Counting("cec2017/f30", 10),
    ):
        values = f(points)
        other = clone(f)
        assert (other.evaluations, repr(other), type(other)) == (4, repr(f), type(f))
        assert np.array_equal(other(points), values)
        assert np.array_equal(other.bounds, f.bounds)
    assert other.calls == 2


def test_a_later_pickle_is_refused():
    f = Function("sphere", 2)
    with pytest.raises(ValueError, match="format version 2"):
        f.__setstate__(f.__getstate__() | {"version": 2})


def test_threads_share_it():
    f, points = Function("bbob/f17", 20), points_of(400, 20)
    expected = f(points)
    f.evaluations = 0
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda count: np.array_equal(f(points[:count]), expected[:count]), range(400)))
    assert f.evaluations == sum(range(400))


def test_it_releases_the_gil():
    f, points = Function("bbob/f23", 40, threads=1), np.broadcast_to(0.1, (500_000, 40))
    out = np.full(len(points), np.nan)
    thread = threading.Thread(target=f, args=(points, out))
    thread.start()
    seen_under_way = False
    while thread.is_alive():
        seen_under_way |= not np.isnan(out[0]) and np.isnan(out[-1])
    assert seen_under_way


def test_minimize_takes_it_with_its_box_and_its_machine(cli):
    f = Function("bbob/f15", 5, instance=3, shift_seed=2, precision="f32", backend="scalar")
    result = blastopt.minimize(f, budget=3000, seed=1)
    command = "run --function bbob/f15 --dim 5 --instance 3 --shift-seed 2 --precision f32 --budget 3000 --seed 1"
    assert result.x.tolist() == cli.json(command)["best"]["x"]
    assert (f.evaluations, result.backend) == (3000, "scalar")
    # The shift that a seed gives depends on the box, but another box must not make another function.
    inside = blastopt.minimize(f, (0, 1), budget=500, constraints="x1 <= x2", seed=1)
    assert inside.fun == f(inside.x)
    assert 0 <= inside.x.min() <= inside.x.max() <= 1
    with pytest.raises(ValueError, match="the Function has 5 variables"):
        blastopt.minimize(f, [(0, 1)] * 4)
    with pytest.raises(ValueError, match="bounds are missing"):
        blastopt.minimize(Function("x1^2"))


def test_a_search_has_its_sense_and_a_subclass_sees_every_call():
    for kind in (Function, Counting):
        f = kind("cec2013/f4")
        result = blastopt.find_peaks(f, budget=20_000, seed=1)
        assert [round(optimum.fun, 4) for optimum in result.optima] == [200] * 4
        assert f.evaluations == result.nfev
    assert f.calls == result.nfev


def test_other_libraries_take_it():
    f = Function("bbob/f1", 3, instance=2)
    results = [
        scipy.optimize.differential_evolution(f, f.bounds, seed=1),
        scipy.optimize.minimize(f, np.zeros(3), bounds=f.bounds),
    ]
    assert f.evaluations == sum(result.nfev for result in results)
    assert [result.fun for result in results] == pytest.approx([f.optimum.fun] * 2, abs=1e-8)
    assert np.array_equal(blastopt.evaluate(f, points_of(3, 3)), f(points_of(3, 3)))


def test_the_example_drives_pycma(tmp_path):
    done = subprocess.run(
        [sys.executable, ROOT / "examples/pycma_on_bbob.py"], capture_output=True, text=True, check=True, cwd=tmp_path
    )
    assert done.stdout.count("reached the target") == 3
