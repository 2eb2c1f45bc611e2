"""What earlier releases stored must go on opening. Add a folder for each format version, and never remake one."""

import csv
import shutil
from pathlib import Path

import pytest

STORED = Path(__file__).resolve().parents[1] / "stored"
VERSIONS = sorted(path.name for path in STORED.iterdir())


@pytest.fixture(params=VERSIONS)
def stored(request, tmp_path):
    return shutil.copytree(STORED / request.param, tmp_path / "stored")


def test_a_sweep_keeps_every_run(cli, stored):
    before = (stored / "sweep" / "runs.csv").read_text()
    assert cli.json("sweep", stored / "plan.toml", "--out", stored / "sweep")["new"] == 0
    assert (stored / "sweep" / "runs.csv").read_text() == before


@pytest.mark.parametrize("algorithm", ["gem", "ces-bbbc", "gsa", "kgsa", "cmaes", "auto"])
def test_a_checkpoint_resumes(cli, stored, algorithm):
    """Each was stopped by a target of 150 or less, with seed 7."""
    run = f"run --function sphere --dim 20 --budget 3000 --algorithm {algorithm} --checkpoint"
    stopped = cli.json(run, stored / f"{algorithm}.ckpt", "--target", 150)
    assert (stopped["seed"], stopped["stop"]) == (7, "target")
    resumed = cli.json(run, stored / f"{algorithm}.ckpt")
    assert resumed["evaluations"] == 3000
    assert resumed["best"]["f"] <= stopped["best"]["f"]


def test_a_checkpoint_from_when_auto_was_gem_ends_as_gem_does(cli, stored):
    run = "run --function sphere --dim 20 --budget 3000"
    resumed = cli.json(run, "--checkpoint", stored / "auto-as-gem.ckpt")
    assert resumed["algorithm"] == "gem"
    assert resumed["best"] == cli.json(run, "--algorithm", "gem", "--seed", 7)["best"]


def rows_in(folder):
    with (folder / "runs.csv").open() as file:
        return list(csv.DictReader(file))


def test_a_sweep_from_when_auto_was_gem_goes_on_with_gem(cli, stored):
    plan, folder = stored / "auto-as-gem.toml", stored / "auto-as-gem"
    before = rows_in(folder)
    cli("sweep", plan, "--out", stored / "fresh")
    assert "another algorithm" in cli.refusal("sweep", plan, "--out", stored / "fresh", "--merge", folder)
    for runs in (3, 4):
        plan.write_text(plan.read_text().replace(f"runs = {runs - 1}", f"runs = {runs}"))
        assert cli.json("sweep", plan, "--out", folder)["new"] == 2
    after = rows_in(folder)
    assert [row | {"replay": ""} for row in after if int(row["run"]) <= 2] == [row | {"replay": ""} for row in before]
    for row in after[:4]:
        replayed = cli.json(row["replay"].removeprefix("blastopt "))
        assert (replayed["algorithm"], replayed["best"]["f"]) == ("gem", float(row["best_f"]))


@pytest.mark.parametrize(
    ("file", "search", "count"),
    [("peaks", "cec2013/f6 --budget 60000", 18), ("polish", "himmelblau --algorithm kgsa --polish --budget 9000", 4)],
)
def test_a_search_for_peaks_resumes(cli, stored, file, search, count):
    """Each was stopped in the middle of its descents."""
    resumed = cli.json(f"peaks --function {search} --checkpoint", stored / f"{file}.ckpt")
    assert (resumed["seed"], len(resumed["optima"])) == (7, count)
