"""Objectives that are other programs."""

import json
import shlex
import shutil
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


def test_the_simulator_example(cli):
    example = Path(__file__).resolve().parents[2] / "examples" / "simulator.py"
    result = cli.json(
        "run --bounds=5:85,1:40 --maximize --budget 500 --workers 2 --seed 1 --command",
        shlex.join([sys.executable, str(example)]),
    )
    angle, speed = result["best"]["x"]
    assert 30 < angle < 45  # Drag lowers the best angle.
    assert speed == pytest.approx(40, abs=0.1)


def one_shot(tmp_path, body):
    """A command that runs `body` for the point x in its arguments."""
    path = tmp_path / "once.py"
    path.write_text(
        "import os, sys, time\nx = [float(v) for v in sys.argv[2:]]\n"
        f"f = sum((v - 1) * (v - 1) for v in x)\nassert sys.argv[1] == 'own argument'\n{body}\n"
    )
    return shlex.join([sys.executable, "-E", "-S", str(path), "own argument"])


@pytest.mark.parametrize(
    "body",
    [
        "print('step 1\\n7\\nconverged'); print(f); print()",
        "print('chatter\\n' * 200_000, f, end='')",
        "print('10%\\r99%\\r', end=''); print(f'\\033[1;32m{f:.17E}\\033[0m'.replace('E', 'D'), end='\\r\\n')",
        "assert sys.stdin.read() == ''; os.system('sleep 1000 &'); print(f)",
    ],
)
def test_each_point_takes_the_last_line(cli, tmp_path, body):
    points = np.random.default_rng(1).normal(size=(5, 3))
    values = cli.values("--each-point --workers 2 --command", points, one_shot(tmp_path, body))
    assert values == [sum((v - 1) * (v - 1) for v in x) for x in points]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("print(f); sys.exit(4)", "exited with status 4 at the point '1 2'"),
        ("print(f); print('done')", "printed 'done'"),
        ("pass", "printed nothing"),
        ("print(f, flush=True); time.sleep(1000)", "timed out"),
    ],
)
def test_each_point_refuses_the_answer_of_a_failed_start(cli, tmp_path, body, words):
    command = ("eval --points - --dim 2 --each-point --timeout 2 --command", one_shot(tmp_path, body))
    assert words in cli(*command, stdin="1 2", status=1).stderr


@pytest.mark.parametrize("each_point", [False, True])
def test_skipping_gives_nan_to_just_the_points_that_fail(cli, tmp_path, each_point):
    faults = ["sys.exit(3)", "os.kill(os.getpid(), 9)", "print('diverged')", "time.sleep(1000)", "print('nan')"]
    body = f"print(f) if x[0] >= 0 else eval({faults!r}[int(x[0])])"
    command = ("--each-point --command", one_shot) if each_point else ("--command", program)
    points = "".join(f"{x}\n" for x in (3, -5, 4, -4, -3, 5, -2, -1, 6))
    done = cli(f"eval --points - --on-failure skip --timeout 2 {command[0]}", command[1](tmp_path, body), stdin=points)
    assert done.stdout.split() == ["4", "nan", "9", "nan", "nan", "16", "nan", "nan", "25"]
    first, *_, count = done.stderr.splitlines()
    assert "status 3 at the point '-5'" in first
    assert "4 of 9 points failed" in count


def test_a_run_counts_its_failed_points_across_a_checkpoint(cli, tmp_path):
    log = tmp_path / "log"
    command = f'while read a b; do case $a in -*) echo >>{log}; exit 1;; esac; echo "$a"; done'
    words = (BOX, "--budget", 200, "--on-failure", "skip", "--checkpoint", tmp_path / "saved", "--command", command)
    result = cli.json(*words)
    assert (result["evaluations"], result["failed_points"]) == (200, len(log.read_text()))
    assert 0 <= result["best"]["f"] < 0.1
    assert f"; {result['failed_points']} of the points failed" in cli(*words).stdout


def test_a_program_that_answers_once_has_not_failed_at_the_next_point(cli):
    command = ("eval --points - --command", "head -n 1")
    assert "--each-point" in cli(*command, stdin="1\n2\n3\n", status=1).stderr
    done = cli(*command, "--on-failure", "skip", stdin="1\n2\n3\n")
    assert (done.stdout, done.stderr) == ("1\n2\n3\n", "")


def test_a_late_line_is_not_taken_for_the_next_value(cli):
    command = "while read a; do echo $a; sleep 0.1; echo 99; sleep 0.3; done"
    assert "printed '99'" in cli("eval --points - --command", command, stdin="1\n2\n", status=1).stderr
    assert cli("eval --points - --on-failure skip --command", command, stdin="1\n2\n").stdout == "1\n2\n"


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("read a; sleep 1000 & exit 5", "status 5"),
        ("read a; exec >&-; sleep 1000", "closed its output"),
        ("read a; kill -9 0", "signal 9"),
    ],
)
def test_a_dead_program_is_noticed_before_its_time_out(cli, command, words):
    assert words in cli("eval --points - --timeout 1000 --command", command, stdin="1", status=1).stderr


def test_skipping_ends_for_a_command_that_cannot_start_and_fails_if_nothing_works(cli, tmp_path):
    skipping = (BOX, "--json", "--budget", 30, "--on-failure", "skip", "--command")
    assert json.loads(cli(*skipping, tmp_path / "absent", status=1).stdout)["evaluations"] == 0
    assert "in 30 evaluations; 30 of the points failed" in cli(*skipping, "exit 1", status=1).stderr


@pytest.mark.parametrize(
    ("needs", "command"),
    [
        ("sh", r"""while read a; do printf '\033]0;busy\007\033[?25l\033[0;39m%s\033(B\n\033[0m' "$a"; done"""),
        ("jq", "jq --unbuffered ."),
        ("node", "node -e \"readline.createInterface({input: process.stdin}).on('line', a => console.log(+a))\""),
    ],
)
def test_colours_are_no_part_of_a_value(cli, needs, command):
    if not shutil.which(needs):
        pytest.skip(f"{needs} is not installed")
    assert cli.values("--command", [[1.5], [-2], [3]], command) == [1.5, -2, 3]


def is_running(pid):
    try:
        return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


@pytest.mark.skipif(not Path("/proc/thread-self/children").exists(), reason="the system cannot list children")
@pytest.mark.parametrize("mode", ["", "--each-point"])
@pytest.mark.parametrize("ending", ["answer", "time-out", signal.SIGKILL, signal.SIGHUP, signal.SIGTERM])
def test_nothing_outlives_a_program(cli, tmp_path, mode, ending):
    script, log = tmp_path / "script", tmp_path / "pids"
    log.touch()
    script.write_text(
        f"child='echo $$ >>{log}; trap \"\" TERM HUP; exec sleep 1000'\n"
        'sh -c "$child" &\n(setsid sh -c "$child" &)\ntimeout 1000 sh -c "$child" &\n'
        f"until [ $(wc -l <{log}) = 3 ]; do sleep 0.01; done\n"
        + ("read a; echo 1\n" if ending == "answer" else "sleep 1000\n")
    )
    timeout = 2 if ending == "time-out" else 1000
    words = cli.words(f"run --dim 1 --bounds=0:1 --budget 1 --timeout {timeout} {mode} --command", f"sh {script}")
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as run:
        while len(log.read_text().split()) < 3:
            time.sleep(0.01)
        if isinstance(ending, signal.Signals):
            run.send_signal(ending)
        run.stderr.read()  # It ends when the last process that holds it has.
    deadline = time.monotonic() + 60
    while any(map(is_running, log.read_text().split())):
        assert time.monotonic() < deadline


def test_many_workers_show_as_a_setting_that_replays_and_resumes(cli, tmp_path):
    run = "run --dim 1 --bounds=-1:3 --budget 240 --seed 4"
    program = ("--checkpoint", tmp_path / "saved", "--command", "cat")
    first = cli.json(run, "--workers", 12, *program)
    assert first["settings"] == {"batch": 12}
    assert cli.json(run, "--set", "batch=12", "--expr", "x1")["best"] == first["best"]
    assert "auto with batch=12" in cli(run, "--workers", 2, *program).stdout
    assert "another run" in cli.refusal(run, "--set", "batch=3", *program)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--expr x1 --each-point", "only with --command"),
        ("--expr x1 --on-failure skip", "only with --command"),
        ("--command cat --on-failure ignore", "one of: stop, skip"),
    ],
)
def test_flags_of_programs_are_checked(cli, flags, words):
    assert words in cli.refusal(f"run --dim 1 --bounds=0:1 {flags}")
