import csv
import json

import pytest

SMALL = "bench --dim 2,40 --batch 20 --threads 1 --precision f32 --repeats 3"


def test_a_study_covers_every_task_and_saves_what_it_prints(cli, tmp_path):
    study = cli.json(SMALL, cwd=tmp_path)
    assert study == json.loads((tmp_path / "blastopt-bench" / "study.json").read_text())
    rows = list(csv.DictReader((tmp_path / "blastopt-bench" / "study.csv").read_text().splitlines()))
    assert [float(row["seconds"]) for row in rows] == [row["seconds"] for row in study["rows"]]

    runs = {f"run-{algorithm['name']}" for algorithm in cli.json("list algorithms") if not algorithm["looks_inside"]}
    assert {row["task"] for row in rows} == {"evaluate", "shrapnel", "bang", "forces", "distances", "centre", *runs}
    available = {backend["name"] for backend in cli.json("list backends") if backend["available"]}
    assert {row["backend"] for row in rows} == available
    assert all(0 < row["seconds_min"] <= row["seconds"] <= row["seconds_max"] for row in study["rows"])
    assert (study["format_version"], study["complete"]) == (1, True)
    assert study["system"]["cpu"]
    assert study["system"]["compiler"]


def test_an_earlier_study_is_kept(cli, tmp_path):
    for _ in range(2):
        cli(SMALL, "--task", "bang", cwd=tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["blastopt-bench", "blastopt-bench-2"]
    assert "already" in cli.refusal(SMALL, "--out", tmp_path / "blastopt-bench")


def test_runs_side_by_side_are_an_axis_of_whole_runs(cli, tmp_path):
    study = cli.json("bench --task bang,run-bbbc --dim 3 --batch 8 --runs 5,1 --threads 1,2 --repeats 1", cwd=tmp_path)
    rows = study["rows"]
    assert {(row["task"], row["runs"], row["generations"]) for row in rows} == {
        ("bang", 1, 1),
        ("run-bbbc", 1, 100),
        ("run-bbbc", 5, 100),
    }
    for row in rows:
        assert row["points_per_second"] * row["seconds"] == pytest.approx(8 * row["runs"] * row["generations"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [("--task bnag", "did you mean 'bang'?"), ("--batch 0", "--batch"), ("--dim 1e6 --batch 1e9", "limit")],
)
def test_a_bad_study_is_refused_before_it_makes_a_folder(cli, tmp_path, arguments, words):
    assert words in cli.refusal(f"bench {arguments}", cwd=tmp_path)
    assert list(tmp_path.iterdir()) == []
