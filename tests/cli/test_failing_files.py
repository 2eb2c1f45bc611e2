"""Whichever file operation fails, no finished run is lost, and the user is told."""

import csv
import json
import shutil
import subprocess
from pathlib import Path

import pytest

PLAN = 'algorithms = ["gem", "bbbc"]\nfunctions = ["sphere"]\ndimensions = [2]\nruns = {}\nbudget = 50\n'
RUN = "run --function sphere --dim 2 --algorithm bbbc --budget 300 --seed 1"
FAULTS = ["error", "full", "short", "interrupted"]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "files").mkdir()
    return tmp_path / "files"


@pytest.fixture
def under_each_fault(cli, failing, folder):
    """Runs a command with each of its calls failing in turn, from the same files each time."""

    def runs(fault, *command, must_call):
        pristine = shutil.copytree(folder, folder.with_name("pristine"))
        log = folder.with_name("log")
        cli(*command, env=failing(folder, "none", log=log))
        calls = [line.split()[0] for line in log.read_text().splitlines()]
        assert set(must_call.split()) <= set(calls)
        for at, call in enumerate(calls, 1):
            if fault == "short" and call not in ("read", "pread", "write"):
                continue
            shutil.rmtree(folder)
            shutil.copytree(pristine, folder)
            done = cli(*command, status=None, env=failing(folder, fault, at))
            # After the last bytes of a file, a false end is the true one.
            true_end = fault == "short" and call == "read" and calls[at - 2] == "read"
            if fault == "interrupted" or true_end:
                assert (done.returncode, done.stderr) == (0, ""), (at, call)
            else:
                assert (done.returncode, "cannot" in done.stderr or "failed" in done.stderr) == (1, True), (at, call)
            assert not list(folder.rglob("*.part"))
            yield done

    return runs


def rows_in(folder):
    return list(csv.DictReader((folder / "runs.csv").read_text().splitlines()))


def untimed(rows):
    return [row | {"seconds": ""} for row in rows]


def sweep_of(cli, folder, runs, *more):
    (folder / "plan.toml").write_text(PLAN.format(runs))
    command = ("sweep --threads 1", folder / "plan.toml", "--out", folder / "out")
    cli(*command, *more)
    return command


@pytest.mark.parametrize("fault", FAULTS)
def test_a_sweep_that_resumes_merges_and_grows(cli, folder, tmp_path, under_each_fault, fault):
    sweep_of(cli, tmp_path, 4)
    sweep_of(cli, folder, 1)
    command = sweep_of(cli, folder, 4, "--shard", "2/2")
    finished = rows_in(folder / "out") + rows_in(folder / "out/shard-2-of-2")
    journal = (folder / "out/journal.csv").read_bytes()
    for _ in under_each_fault(fault, *command, must_call="open read pread write fsync close flock rename stat readdir"):
        assert (folder / "out/journal.csv").read_bytes().startswith(journal)
        assert rows_in(folder / "out")[0] == finished[0]
        cli(*command)
        rows = rows_in(folder / "out")
        assert untimed(rows) == untimed(rows_in(tmp_path / "out"))
        assert all(row in rows for row in finished)  # With their seconds, so they were not made again.


def test_a_new_sweep(cli, folder, under_each_fault):
    (folder / "plan.toml").write_text(PLAN.format(2))
    command = ("sweep --threads 1", folder / "plan.toml", "--out", folder / "a/b")
    for _ in under_each_fault("error", *command, must_call="mkdir flock write rename"):
        assert cli.json(*command)["recorded"] == 4


@pytest.mark.parametrize("fault", ["error", "short"])
def test_runs_whose_write_failed_are_saved_by_a_second_try(cli, failing, folder, tmp_path, fault):
    command = sweep_of(cli, folder, 3, "--dry-run")
    cli(*command, env=failing(folder, "none", log=tmp_path / "log"))
    calls = (tmp_path / "log").read_text().splitlines()
    at = 1 + calls.index(f"write {folder.resolve()}/out/journal.csv")
    shutil.rmtree(folder / "out")
    cli(*command, status=1, env=failing(folder, fault, at))
    assert cli.json(*command)["new"] == 3


def test_file_systems_with_other_locks(cli, failing, folder):
    command = sweep_of(cli, folder, 2)
    before = rows_in(folder / "out")
    assert cli(*command, env=failing(folder, "smb")).stderr == ""
    assert "has no locks" in cli(*command, env=failing(folder, "no-locks")).stderr
    assert rows_in(folder / "out") == before


def test_a_damaged_line_is_named_and_a_lost_journal_refused(cli, folder):
    command = sweep_of(cli, folder, 2)
    journal = folder / "out/journal.csv"
    journal.write_text(journal.read_text().replace(",50,", ",51,", 1))
    done = cli(*command, "--json")
    assert (json.loads(done.stdout)["new"], "1 torn or damaged line" in done.stderr) == (1, True)
    assert cli(*command).stderr == ""
    before = rows_in(folder / "out")
    journal.unlink()
    assert "journal.csv is missing" in cli.refusal(*command)
    assert rows_in(folder / "out") == before


def test_a_run_that_the_machine_spoilt_is_made_on_resuming(cli, next_cli, failing, folder, tmp_path):
    (folder / "optima.dat").write_text("".join(f"{k - 3} {2 - k}\n" for k in range(6)))
    (tmp_path / "plan.toml").write_text('algorithms = ["bbbc"]\nfunctions = ["cec2013/f11"]\nbudget = 50\n')
    command = ("sweep --threads 1", tmp_path / "plan.toml", "--data-dir", folder, "--out", tmp_path / "out")
    cli(*command, "--dry-run", env=failing(folder, "none", log=tmp_path / "log"))
    after_planning = failing(folder, "full", 1 + len((tmp_path / "log").read_text().splitlines()))
    cli(*command, status=1, env=after_planning)
    assert [(row["stop"], "optima.dat" in row["failure"]) for row in rows_in(tmp_path / "out")] == [("fault", True)]
    assert cli.json(*command)["new"] == 1
    # Nor does such a failure take the place of a result that was to be made again.
    before = rows_in(tmp_path / "out")
    done = next_cli(*command, "--redo-older", status=1, env=after_planning)
    assert (rows_in(tmp_path / "out"), "earlier results stand" in done.stderr) == (before, True)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_checkpoint_and_a_trace(cli, folder, under_each_fault, fault):
    whole = cli.json(RUN)
    command = (RUN, "--checkpoint", folder / "run.ckpt", "--trace", folder / "trace.csv", "--json")
    stopped = json.loads(cli(*command, "--target", 30).stdout)
    assert stopped["evaluations"] < whole["evaluations"]
    printed = []
    for done in under_each_fault(fault, *command, must_call="stat read write fsync rename realpath"):
        printed += [json.loads(done.stdout)["best"]] if done.stdout and done.returncode else []
        assert (
            cli.json(RUN, "--checkpoint", folder / "run.ckpt", "--target", 30)["evaluations"] >= stopped["evaluations"]
        )
        assert cli.json(RUN, "--checkpoint", folder / "run.ckpt")["best"] == whole["best"]
    assert fault == "interrupted" or whole["best"] in printed  # A finished run is shown even if it cannot be saved.


@pytest.mark.parametrize("fault", FAULTS)
def test_values_replace_a_file_whole_or_not_at_all(cli, folder, under_each_fault, fault):
    (folder / "points.csv").write_text("1,2\n3,4.0\n")
    (folder / "values.csv").write_text("old\n")
    command = ("eval --function sphere --points", folder / "points.csv", "--out", folder / "values.csv")
    for _ in under_each_fault(fault, *command, must_call="read write rename"):
        assert (folder / "values.csv").read_text() in ("old\n", "5\n25\n")


def test_a_study_is_printed_even_if_it_cannot_be_saved(folder, under_each_fault):
    command = (
        "bench --task bang --dim 2 --batch 16 --backend scalar --threads 1 --precision f64 --repeats 1 --json --out"
    )
    failures = list(under_each_fault("error", command, folder / "study", must_call="write rename"))
    unsaved = [done for done in failures if "cannot write" in done.stderr]
    assert {len(json.loads(done.stdout)["rows"]) for done in unsaved} == {1}


@pytest.mark.parametrize("command", ["--version", "run --help", RUN])
def test_output_that_cannot_be_written(cli, command):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(cli.words(command), stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, "cannot write the output" in done.stderr) == (1, True)
