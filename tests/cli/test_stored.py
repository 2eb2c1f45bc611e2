"""What earlier releases stored must go on opening. Add a folder for each format version, and never remake one."""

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


@pytest.mark.parametrize("algorithm", ["gem", "ces-bbbc", "gsa", "kgsa"])
def test_a_checkpoint_resumes(cli, stored, algorithm):
    """Each was stopped by a target of 150, with seed 7."""
    run = f"run --function sphere --dim 20 --budget 3000 --algorithm {algorithm} --checkpoint"
    stopped = cli.json(run, stored / f"{algorithm}.ckpt", "--target", 150)
    assert (stopped["seed"], stopped["stop"]) == (7, "target")
    resumed = cli.json(run, stored / f"{algorithm}.ckpt")
    assert resumed["evaluations"] == 3000
    assert resumed["best"]["f"] <= stopped["best"]["f"]
