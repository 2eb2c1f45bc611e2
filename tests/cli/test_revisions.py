"""What today's and 0.2.0's files become in a release that revises the algorithms, as tests/next_release.hpp does."""

import csv
import json

import pytest

RUN = "run --function sphere --dim 20 --budget 3000 --algorithm ces-bbbc"


def rows_in(folder):
    return list(csv.DictReader((folder / "runs.csv").read_text().splitlines()))


def untimed(rows):
    return [row | {"seconds": ""} for row in rows]


def test_an_old_checkpoint_goes_on_and_says_so_once(next_cli, revisions, stored, tmp_path):
    resume = (RUN, "--checkpoint", stored / "ces-bbbc.ckpt", "--json")
    stopped = json.loads(next_cli(*resume, "--target", 150).stdout)
    assert (stopped["stop"], stopped["revision"]) == ("target", 1)
    whole = next_cli.json(RUN, "--seed", 7)
    assert (whole["settings"]["population"], whole["revision"]) == (20, revisions["ces-bbbc"] + 1)

    done = next_cli(*resume, "--trace", tmp_path / "trace.csv")
    resumed = json.loads(done.stdout)
    assert done.stderr.count("\n") == 1
    assert f"revision 1 of ces-bbbc; the run goes on from there under revision {whole['revision']}" in done.stderr
    assert (resumed["evaluations"], resumed["revision"]) == (3000, whole["revision"])
    # The retuned default would not fit its state, while the new option takes its own.
    assert (resumed["settings"]["population"], resumed["settings"]["skipped_keys"]) == (15, 1)
    first = (tmp_path / "trace.csv").read_text().splitlines()[1].split(",")
    assert (int(first[0]), float(first[1])) == (stopped["evaluations"], stopped["best"]["f"])

    again = next_cli(*resume)
    assert (again.stderr, json.loads(again.stdout)["best"]) == ("", resumed["best"])


def test_the_new_field_is_kept_from_then_on(cli, next_cli, tmp_path):
    run = "run --function ackley --dim 4 --shift-seed 1 --budget 9000 --algorithm bbbc --seed 1 --checkpoint"
    today = cli.json(run, tmp_path / "today")
    for name in ("once", "often"):
        cli(run, tmp_path / name, "--target", 15)
    once = next_cli.json(run, tmp_path / "once")
    for target in (10, 8, 6, 4, 3):
        assert next_cli.json(run, tmp_path / "often", "--target", target)["stop"] == "target"
    assert next_cli.json(run, tmp_path / "often")["best"] == once["best"] != today["best"]


def test_what_the_user_states_must_still_match(cli, next_cli, stored):
    resume = (RUN, "--checkpoint", stored / "ces-bbbc.ckpt")
    assert "its setting population is '15', not '20'" in next_cli.refusal(*resume, "--set", "population=20")
    next_cli(*resume)
    later = (stored / "ces-bbbc.ckpt").read_bytes()
    assert "use a later one" in cli.refusal(*resume)
    assert (stored / "ces-bbbc.ckpt").read_bytes() == later


@pytest.fixture
def grown(next_cli, stored):
    """0.2.0's sweep of two runs each, taken on to three. Gives the command, the old rows and the summary."""
    plan = stored / "plan.toml"
    command = ("sweep", plan, "--out", stored / "sweep")
    before = rows_in(stored / "sweep")
    untouched = next_cli.json(*command)
    assert (untouched["new"], untouched["older"], untouched["mixed"]) == (0, 8, [])
    plan.write_text(plan.read_text().replace("runs = 2", "runs = 3"))
    return command, before, next_cli.json(*command)


def test_an_old_sweep_keeps_its_runs_and_names_what_is_mixed(next_cli, revisions, stored, grown):
    command, before, summary = grown
    assert [row for row in rows_in(stored / "sweep") if row["run"] != "3"] == before
    assert (summary["new"], summary["older"], len(summary["mixed"])) == (4, 8, 4)
    assert summary["mixed"][1] == {
        "algorithm": "bbbc population=10",
        "function": "himmelblau, shift 1",
        "dimension": 2,
        "revisions": [{"revision": 1, "runs": 2}, {"revision": revisions["bbbc"] + 1, "runs": 1}],
    }
    text = next_cli(*command).stdout.split("mix revisions")[1]
    assert (text.count("2 of revision 1"), "bbbc population=10" in text, "--redo-older" in text) == (4, True, True)


def test_redo_older_gives_what_a_fresh_sweep_does(next_cli, stored, grown):
    command, _, _ = grown
    journal = (stored / "sweep/journal.csv").read_text()
    assert next_cli.json(*command, "--redo-older", "--dry-run")["missing"] == 8
    summary = next_cli.json(*command, "--redo-older")
    assert (summary["new"], summary["recorded"], summary["older"], summary["mixed"]) == (8, 12, 0, [])
    assert (stored / "sweep/journal.csv").read_text().startswith(journal)
    next_cli("sweep", stored / "plan.toml", "--out", stored / "fresh")
    assert untimed(rows_in(stored / "sweep")) == untimed(rows_in(stored / "fresh"))
    assert next_cli.json(*command, "--redo-older")["new"] == 0


def test_in_a_merge_the_later_revision_stands(cli, next_cli, stored):
    next_cli("sweep", stored / "plan.toml", "--out", stored / "new")
    newer = rows_in(stored / "new")
    for into, other in (("new", "sweep"), ("sweep", "new")):
        assert cli.json("sweep", stored / "plan.toml", "--out", stored / into, "--merge", stored / other)["new"] == 0
        assert rows_in(stored / into) == newer
