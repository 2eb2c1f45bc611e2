"""Formulas, programs and checkpoints on the command line."""

import json
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

BOX = "run --dim 2 --bounds=-5:5 --seed 1 --algorithm gem"


def program(tmp_path, answer):
    """A command that runs `answer` for each point x, the k-th that it gets, and never flushes."""
    path = tmp_path / "it's a simulator.py"
    path.write_text(
        "import os, sys, time\nfor k, line in enumerate(sys.stdin):\n    x = [float(v) for v in line.split()]\n"
        f"    f = sum((v - 1) * (v - 1) for v in x)\n    {answer}\n"
    )
    return shlex.join([sys.executable, "-E", "-S", str(path)])


@pytest.mark.parametrize(
    "name",
    [
        "abs",
        "floor",
        "ceil",
        "round",
        "sqrt",
        "exp",
        "log",
        "log2",
        "log10",
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "sinh",
        "cosh",
        "tanh",
    ],
)
def test_functions_match_numpy(cli, name):
    x = np.concatenate([np.linspace(-1, 1, 41), [-30.5, 2.5, 1e-9, 100, np.nan]])
    with np.errstate(all="ignore"):
        expected = getattr(np, f"arc{name[1:]}" if name in ("asin", "acos", "atan") else name)(x)
    np.testing.assert_allclose(cli.values(f"--expr {name}(x1)", x[:, None]), expected, rtol=2e-15)


def test_a_formula_may_start_with_a_minus_and_implies_its_dimension(cli):
    result = cli.json("run --bounds=-3:3 --maximize --seed 1 --expr", "-x1^2 - (x2 - 1)^2", "--constraint", "-x1 >= 1")
    assert result["best"]["x"] == pytest.approx([-1, 1], abs=1e-5)


@pytest.mark.parametrize("workers", [1, 3])
def test_a_program_makes_the_same_run_as_its_formula(cli, tmp_path, workers):
    command = program(tmp_path, "print(f)")
    result = cli.json(BOX, "--budget", 500, "--workers", workers, "--command", command)
    assert result["best"] == cli.json(BOX, "--budget", 500, "--expr", "(x1 - 1)^2 + (x2 - 1)^2")["best"]
    assert result["function"] == command


def test_workers_stay_alive_and_take_long_lines(cli, tmp_path):
    points = np.random.default_rng(1).random((12, 20000))
    assert len(set(cli.values("--workers 3 --command", points, program(tmp_path, "print(os.getpid())")))) == 3


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("sys.exit(3)", "exited with status 3"),
        ("os.kill(os.getpid(), 9)", "9"),
        ("time.sleep(1000)", "timed out after 2 s"),
        ("print('Error: mesh')", "printed 'Error: mesh'"),
        ("print(1, 2)", "printed '1 2'"),
        ("print('1' * 9999, end='', flush=True)", "one number on a line"),
    ],
)
def test_a_failing_program_is_reported_and_the_best_point_kept(cli, tmp_path, fault, words):
    done = cli(
        BOX, "--json", "--timeout", 2, "--command", program(tmp_path, f"print(f) if k < 25 else {fault}"), status=1
    )
    assert words in done.stderr.splitlines()[-1]
    result = json.loads(done.stdout)
    assert (result["evaluations"], result["stop"]) == (25, "failed")
    assert result["best"]["f"] == sum((v - 1) * (v - 1) for v in result["best"]["x"])


def test_extra_lines_and_a_missing_program_are_errors(cli, tmp_path):
    assert (
        "one line for each point"
        in cli(BOX, "--command", program(tmp_path, "os.write(1, b'1\\n2\\n')"), status=1).stderr
    )
    assert "status 127" in cli(BOX, "--command", tmp_path / "absent", status=1).stderr


def test_the_time_limit_ends_a_hung_program(cli, tmp_path):
    command = program(
        tmp_path,
        f"print(f) if k < 3 else (open({str(tmp_path / 'pid')!r}, 'w').write(str(os.getpid())), time.sleep(1000))",
    )
    result = cli.json(BOX, "--time-limit", 2, "--command", command)
    assert (result["stop"], result["evaluations"]) == ("time-limit", 3)
    time.sleep(0.2)
    state = Path("/proc") / (tmp_path / "pid").read_text() / "stat"
    assert not state.exists() or ") Z " in state.read_text()


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_run_resumes_to_the_same_bits(cli, tmp_path, stop):
    log, checkpoint = tmp_path / "log", tmp_path / "run.ckpt"
    command = program(tmp_path, f"open({str(log)!r}, 'a').write('.'); time.sleep(0.005); print(f)")
    arguments = ["run --dim 2 --bounds=-5:5 --budget 400 --json --checkpoint", checkpoint, "--command", command]
    with subprocess.Popen(cli.words(*arguments), stdout=subprocess.DEVNULL) as first:
        while first.poll() is None and (not log.exists() or log.stat().st_size < 250):
            time.sleep(0.01)
        first.send_signal(stop)
    resumed = json.loads(cli(*arguments).stdout)
    calls = log.stat().st_size
    assert calls < 600
    whole = cli.json(
        "run --dim 2 --bounds=-5:5 --budget 400 --seed", resumed["seed"], "--command", program(tmp_path, "print(f)")
    )
    assert (resumed["best"], resumed["evaluations"]) == (whole["best"], 400)
    assert json.loads(cli(*arguments).stdout)["best"] == whole["best"]


def test_a_checkpoint_that_cannot_be_used_is_left_alone(cli, tmp_path):
    checkpoint = tmp_path / "run.ckpt"
    cli(BOX, "--function", "sphere", "--checkpoint", checkpoint)
    assert "another run" in cli.refusal(BOX, "--function", "ackley", "--checkpoint", checkpoint)
    cut = checkpoint.read_bytes()[:-9]
    checkpoint.write_bytes(cut)
    assert "cut short" in cli.refusal(BOX, "--function", "sphere", "--checkpoint", checkpoint)
    assert checkpoint.read_bytes() == cut
    assert "cannot write" in cli(BOX, "--function", "sphere", "--checkpoint", tmp_path / "no" / "such", status=1).stderr


def test_the_simulator_example(cli):
    example = Path(__file__).resolve().parents[2] / "examples" / "simulator.py"
    result = cli.json(
        "run --bounds=5:85,1:40 --maximize --budget 500 --workers 2 --seed 1 --command",
        shlex.join([sys.executable, str(example)]),
    )
    angle, speed = result["best"]["x"]
    assert 30 < angle < 45  # Drag lowers the best angle.
    assert speed == pytest.approx(40, abs=0.1)
