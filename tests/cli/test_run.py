import json
import os
import pty
import signal
import subprocess
import time

import pytest

RASTRIGIN = "run --function rastrigin --dim 20 --shift-seed 1 --seed 1"


def test_json_has_the_documented_fields_and_a_point_with_its_value(cli):
    result = cli.json(RASTRIGIN, "--budget", "6e4", "--threads", 2)
    stated = {"algorithm": "auto", "function": "rastrigin", "dimension": 20, "seed": 1, "threads": 2}
    stated |= {"precision": "f64", "evaluations": 60000, "stop": "budget"}
    assert {key: result[key] for key in stated} == stated
    assert result["best"]["f"] < 1e-8
    assert result["optima"] == [result["best"]]
    assert result["seconds"] > 0
    assert cli.values("--function rastrigin --shift-seed 1", [result["best"]["x"]]) == [result["best"]["f"]]


def test_json_has_the_options_as_they_ran(cli):
    result = cli.json(
        "peaks --function gem/himmelblau --preset paper --polish --tolerance 0.5 --time-limit 99 --seed 1"
    )
    stated = {"goal": "peaks", "algorithm": "gem", "preset": "paper", "polish": True, "tolerance": 0.5, "local": False}
    stated |= {"time_limit": 99, "target": None, "start": []}
    assert {key: result[key] for key in stated} == stated


def trace_in(path):
    heading, *rows = path.read_text().splitlines()
    assert heading == "evaluations,best_f"
    return [(int(row.split(",")[0]), float(row.split(",")[1])) for row in rows]


@pytest.mark.parametrize("search", ["--algorithm auto", "--algorithm gem", "--algorithm gsa --maximize"])
def test_a_trace_improves_to_the_result_and_survives_resuming(cli, tmp_path, search):
    run = f"{RASTRIGIN} --budget 20000 {search}"
    result = cli.json(run, "--trace", tmp_path / "whole.csv")
    trace = trace_in(tmp_path / "whole.csv")
    counts, values = map(list, zip(*trace, strict=True))
    assert counts == sorted(set(counts))
    assert values == sorted(values, reverse="maximize" not in search)
    assert trace[-1] == (20000, result["best"]["f"])
    paused = cli.json(run, "--checkpoint", tmp_path / "run.ckpt", "--target", values[len(values) // 2])
    assert 0 < paused["evaluations"] < 20000
    cli(run, "--checkpoint", tmp_path / "run.ckpt", "--trace", tmp_path / "resumed.csv")
    assert trace_in(tmp_path / "resumed.csv") == trace


def test_a_trace_that_cannot_be_written_stops_the_run_before_it_starts(cli, tmp_path):
    done = cli(RASTRIGIN, "--budget", 1e14, "--json", "--trace", tmp_path / "no/such.csv", status=1)
    assert (json.loads(done.stdout)["evaluations"], "cannot write" in done.stderr) == (0, True)
    assert "a file of its own" in cli.refusal(RASTRIGIN, "--trace", tmp_path / "a", "--checkpoint", f"{tmp_path}/./a")


def test_auto_takes_the_widest_vectors(cli):
    available = {backend["name"] for backend in cli.json("list backends") if backend["available"]}
    widest = next(name for name in ("avx512", "avx2", "neon", "scalar") if name in available)
    assert cli.json(RASTRIGIN, "--budget", 10)["backend"] == widest


def test_reported_settings_replay_the_run(cli):
    for algorithm in cli.json("list algorithms"):
        first = cli.json(RASTRIGIN, "--budget", 5000, "--algorithm", algorithm["name"])
        settings = [f"--set={key}={value}" for key, value in first["settings"].items()]
        assert (
            cli.json(RASTRIGIN, "--budget", 5000, "--algorithm", algorithm["name"], *settings)["best"] == first["best"]
        )


def test_negative_numbers_are_values(cli):
    result = cli.json("run --function schwefel --bounds -500:500,-500:500 --target -800 --seed 0")
    assert (result["stop"], result["dimension"], result["seed"]) == ("target", 2, 0)


def test_no_finite_value_is_a_failure(cli):
    done = cli("run --function rosenbrock --dim 2 --bounds=1e100:2e100 --budget 100 --json", status=1)
    assert "no finite value" in done.stderr
    assert json.loads(done.stdout)["best"] is None


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (f"{RASTRIGIN} --budget 0", "--budget is '0'"),
        (f"{RASTRIGIN} --budget -1", "--budget is '-1'"),
        (f"{RASTRIGIN} --budgte 5", "did you mean '--budget'?"),
        (f"{RASTRIGIN} --budget", "--budget"),
        (f"{RASTRIGIN} --seed 2", "give it once"),
        (f"{RASTRIGIN} --maximize=false", "takes none"),
        (f"{RASTRIGIN} --set tw", "KEY=VALUE"),
        (f"{RASTRIGIN} --set growth=3", "auto has no option 'growth'; name an algorithm that does: cmaes"),
        (f"{RASTRIGIN} --precision f16", "f64 or f32"),
        (f"{RASTRIGIN} --threads 0", "--threads is '0'"),
        (f"{RASTRIGIN} --bounds=1", "as in -5:5"),
        (f"{RASTRIGIN} stray", "unexpected argument 'stray'"),
        ("run --function sphere --dim 1e12", "10000000"),
        ("run --dim 2", "--function"),
        (f"{RASTRIGIN} --expr x1", "exactly one"),
        (f"{RASTRIGIN} --workers 2", "only with --command"),
        (f"{RASTRIGIN} --integer 0", "--integer"),
        (f"{RASTRIGIN} --start 1,2", "has 2 coordinates"),
        ("run --expr x1^2", "bounds are missing"),
        ("rnu", "did you mean 'run'?"),
        ("list function", "did you mean 'functions'?"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, arguments, words):
    assert words in cli.refusal(arguments)


def test_every_example_in_the_help_is_for_its_command(cli):
    for command in ("run", "peaks", "eval", "sweep", "report", "bench", "reproduce", "list"):
        assert f"blastopt {command} " in cli(command, "--help").stdout.split("Examples:")[1]


@pytest.mark.parametrize(
    "search",
    [
        "--dim 1000",
        "--dim 1000 --algorithm bbbc --set population=1e9",
        "--dim 1000 --algorithm gsa --set population=20000",
    ],
)
def test_ctrl_c_keeps_the_best_point_after_a_progress_bar(cli, search):
    terminal, line = pty.openpty()
    words = cli.words(f"run --function rastrigin --budget 1e12 --seed 1 --json {search}")
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=line) as process:
        assert b"evaluations  best" in os.read(terminal, 1000)
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=60)[0])
    os.close(terminal)
    os.close(line)
    assert (process.returncode, result["stop"]) == (130, "interrupted")
    assert cli.values("--function rastrigin", [result["best"]["x"]]) == [result["best"]["f"]]


def test_nothing_goes_to_standard_error_off_a_terminal(cli):
    done = cli(RASTRIGIN, "--threads", 7)
    assert done.stderr == ""
    assert done.stdout.startswith("best f")


def test_split_gem_says_that_it_looks_inside_and_auto_never_does(cli):
    problem = "run --function rastrigin --dim 9000 --shift-seed 1 --budget 40 --seed 1"
    result = cli.json(problem, "--algorithm", "split-gem")
    assert (result["looks_inside"], result["evaluations"], len(result["best"]["x"])) == (True, 40, 9000)
    assert result["optima"] == [result["best"]]
    assert "looking inside the objective" in cli(problem, "--algorithm", "split-gem").stdout
    assert not cli.json(problem)["looks_inside"]
