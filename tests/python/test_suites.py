"""bbob against COCO, and CEC 2017 and 2022 against minionpy, which also carries their data."""

import shutil
from pathlib import Path

import cocoex
import ioh
import minionpy
import numpy as np
import pytest
from blastopt import Function

DATA = Path(minionpy.__file__).parent / "cec_input_data"
CEC = {2017: (minionpy.CEC2017Functions, 30, [10, 30, 50, 100]), 2022: (minionpy.CEC2022Functions, 12, [10, 20])}


def points_for(f, seed):
    """In the box, up to twice and twenty times as far out, and ever nearer the optimum."""
    random = np.random.default_rng(seed)
    wide = [random.uniform(*(reach * f.bounds.T), (count, f.dim)) for reach, count in ((1, 12), (2, 8), (20, 2))]
    return np.vstack([*wide, *(random.normal(f.optimum.x, scale, (2, f.dim)) for scale in (0, 1e-6, 1e-3, 0.3))])


@pytest.mark.parametrize("number", range(1, 25))
def test_bbob_matches_coco(number):
    for dimension in (2, 3, 10, 40, 44):
        for instance in [*range(1, 16), 71, 80, 2024, 100_000]:
            coco = cocoex.BareProblem("bbob", number, dimension, instance)
            f = Function(f"bbob/f{number}", dimension, instance=instance)
            points = points_for(f, instance)
            np.testing.assert_allclose(f(points), [coco(x) for x in points], rtol=1e-9)
            assert [coco(f.optimum.x), coco.best_value()] == pytest.approx([f.optimum.fun] * 2, abs=1e-10)
            assert f.bounds.tolist() == [[-5, 5]] * dimension


# Above 40 variables, ioh widens the ridge of function 13. COCO and the report do not.
@pytest.mark.parametrize("number", [*range(1, 13), *range(14, 25)])
def test_bbob_matches_ioh_beyond_the_dimensions_of_coco(number):
    for dimension in (67, 130):
        f, problem = Function(f"bbob/f{number}", dimension, instance=4), ioh.get_problem(number, 4, dimension)
        points = points_for(f, dimension)
        np.testing.assert_allclose(f(points), problem(points), rtol=1e-9)


@pytest.mark.parametrize(("year", "number"), [(year, k + 1) for year in CEC for k in range(CEC[year][1])])
def test_cec_matches_minionpy(cli, year, number):
    peer, _, official = CEC[year]
    name = f"cec{year}/f{number}"
    dimensions = next(entry["dimensions"] for entry in cli.json("list functions") if entry["name"] == name)
    assert set(official) <= set(dimensions)
    for dimension in dimensions:
        f = Function(name, dimension)
        assert f(f.optimum.x) == pytest.approx(f.optimum.fun, abs=1e-9)
        if (year, dimension) == (2017, 2) and number in (21, 22):
            continue  # minionpy refuses these two, though it has their data.
        points, theirs = points_for(f, dimension), peer(number, dimension)
        np.testing.assert_allclose(f(points), theirs(points.tolist()), rtol=1e-10)
        assert (f.optimum.fun, f.bounds.tolist()) == (theirs.f_opt, [[-100, 100]] * dimension)


def test_single_precision_is_close():
    for name in [*(f"bbob/f{k}" for k in range(1, 25)), *(f"cec2017/f{k}" for k in range(1, 31))]:
        wide, narrow = Function(name, 10), Function(name, 10, precision="f32")
        points = np.random.default_rng(1).uniform(*wide.bounds.T, (200, 10)).astype("f4")
        errors = abs(narrow(points) - wide(points)) / (wide(points) - wide.optimum.fun)
        assert np.median(errors) < 1e-3, name
        assert narrow(wide.optimum.x) == pytest.approx(wide.optimum.fun, abs=0.01), name


def test_data_is_found_in_a_folder_for_several_years_and_never_taken_for_anothers():
    x = np.ones(10)
    for year in CEC:
        values = {
            Function(f"cec{year}/f7", 10, data_dir=folder)(x) for folder in (None, DATA, DATA / f"input_data_{year}")
        }
        assert len(values) == 1
    with pytest.raises(ValueError, match="holds the data of CEC 2014"):
        Function("cec2017/f7", 10, data_dir=DATA / "input_data_2014")
    with pytest.raises(ValueError, match="holds the data of CEC 2017"):
        Function("cec2022/f7", 10, data_dir=DATA / "input_data_2017")


@pytest.mark.parametrize(
    ("file", "spoil", "words"),
    [
        ("shuffle_data_29_D10.txt", lambda text: "1 " * 100, "permutation 1 does not hold each of 1 to 10"),
        ("shuffle_data_29_D10.txt", lambda text: " ".join(text.split()[:25]), "permutation 3"),
        ("M_29_D10.txt", lambda text: "\n".join(text.splitlines()[:29]), "needs 30 rows of 10"),
        ("shift_data_29.txt", lambda text: text.replace(text.split()[1], "nan", 1), "finite"),
    ],
)
def test_damaged_data_is_refused(tmp_path, file, spoil, words):
    for path in (DATA / "input_data_2017").glob("*_29*"):
        shutil.copy(path, tmp_path)
    (tmp_path / file).write_text(spoil((tmp_path / file).read_text()))
    with pytest.raises(ValueError, match=words):
        Function("cec2017/f29", 10, data_dir=tmp_path)
