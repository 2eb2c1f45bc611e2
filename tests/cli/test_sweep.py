import csv
import fcntl
import os
import random
import resource
import shlex
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

PLAN = """
algorithms = ["gem", { name = "bbbc", label = "bang", options = { population = [10, 20] } }, "gsa"]
functions = ["rastrigin", "himmelblau", { expr = "-sum(abs(x))", bounds = "-1:2", maximize = true }]
dimensions = [3, 20]
shift_seeds = ["none", 1]
runs = 10
budget = 3000
seed = 1
"""
RUNS = 4 * 10 * 10
TINY = 'algorithms = ["gem"]\nfunctions = ["sphere"]\ndimensions = [2]\nruns = 3\nbudget = 100\n'
MPI = [
    "mpirun",
    "--allow-run-as-root",
    "--oversubscribe",
    "--mca",
    "btl",
    "self,vader",
    "--mca",
    "oob_tcp_if_include",
    "lo",
    "-n",
    "3",
]


def rows_in(folder):
    return list(csv.DictReader((folder / "runs.csv").read_text().splitlines()))


def untimed(folder):
    return [{key: value for key, value in row.items() if key != "seconds"} for row in rows_in(folder)]


def written(path, text):
    path.write_text(text)
    return path


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return written(tmp_path_factory.mktemp("plan") / "plan.toml", PLAN)


@pytest.fixture(scope="module")
def expected(cli, plan):
    cli("sweep --threads 1", plan, "--out", plan.parent / "one")
    rows = untimed(plan.parent / "one")
    assert len({row["seed"] for row in rows}) == RUNS
    return rows


@pytest.fixture
def mpirun(cli, plan):
    if not shutil.which("mpirun"):
        pytest.skip("Open MPI is not installed")
    # Open MPI keeps memory to the end.
    return {"words": MPI, "env": os.environ | {"ASAN_OPTIONS": "detect_leaks=0"}}


def test_two_threads(cli, plan, expected, tmp_path):
    assert cli.json("sweep --threads 2", plan, "--out", tmp_path)["new"] == RUNS
    assert untimed(tmp_path) == expected


def test_shards_merge_from_inside_and_outside(cli, plan, expected, tmp_path):
    for shard, folder in (("1/3", "all"), ("2/3", "all"), ("3/3", "elsewhere")):
        cli("sweep", plan, "--out", tmp_path / folder, "--shard", shard)
    assert cli.json("sweep", plan, "--out", tmp_path / "all", "--merge", tmp_path / "elsewhere")["new"] == 0
    assert untimed(tmp_path / "all") == expected


def wait_for_runs(process, folder, count):
    journal = folder / "journal.csv"
    while process.poll() is None and (not journal.exists() or journal.read_bytes().count(b"\n") <= count):
        time.sleep(0.001)


def test_kills_at_random_moments(cli, plan, expected, tmp_path):
    for count in sorted(random.Random(1).sample(range(RUNS // 2), 5)):
        with subprocess.Popen(
            cli.words("sweep --threads 1", plan, "--out", tmp_path), stdout=subprocess.DEVNULL
        ) as process:
            wait_for_runs(process, tmp_path, count)
            process.kill()
        with (tmp_path / "journal.csv").open("a") as journal:
            journal.write("0123,7,0.")
    assert 0 < cli.json("sweep", plan, "--out", tmp_path)["new"] < RUNS
    assert untimed(tmp_path) == expected


def test_three_ranks(cli, plan, expected, mpirun, tmp_path):
    done = subprocess.run(
        [*mpirun["words"], *cli.words("sweep", plan, "--out", tmp_path)],
        env=mpirun["env"],
        capture_output=True,
        text=True,
        check=True,
        timeout=300,
    )
    assert done.stdout.count("runs are in") == 1
    assert untimed(tmp_path) == expected


@pytest.mark.parametrize("victim", [0, 2])
def test_a_killed_rank(cli, plan, expected, mpirun, tmp_path, victim):
    words = [*mpirun["words"], *cli.words("sweep", plan, "--out", tmp_path)]
    with subprocess.Popen(words, env=mpirun["env"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        wait_for_runs(process, tmp_path, 20)
        ranks = subprocess.run(
            ["pgrep", "-P", str(process.pid)], capture_output=True, text=True, check=True
        ).stdout.split()
        os.kill(int(ranks[victim]), signal.SIGKILL)
        assert process.wait(60) != 0
    cli("sweep", plan, "--out", tmp_path)
    assert untimed(tmp_path) == expected


def test_ranks_with_the_same_shard_share_it(cli, plan, expected, mpirun, tmp_path):
    script = shlex.join(cli.words("sweep", plan, "--out", tmp_path)) + " --shard $((OMPI_COMM_WORLD_RANK % 2 + 1))/2"
    done = subprocess.run([*mpirun["words"], "sh", "-c", script], env=mpirun["env"], capture_output=True, check=True)
    assert done.stdout.count(b"runs are in") == 2
    assert cli.json("sweep", plan, "--out", tmp_path)["new"] == 0
    assert untimed(tmp_path) == expected


def task_of_srun(rank, tasks):
    """What Slurm 22.05 sets when it offers no MPI."""
    names = {"STEP_NUM_TASKS": tasks, "NTASKS": tasks, "STEP_NUM_NODES": 1, "PROCID": rank, "LOCALID": rank}
    return os.environ | {f"SLURM_{name}": str(value) for name, value in names.items()}


def test_tasks_that_cannot_talk_share_a_sweep_through_its_folder(cli, plan, expected, tmp_path):
    words = cli.words("sweep", plan, "--out", tmp_path)
    tasks = [subprocess.Popen(words, env=task_of_srun(rank, 3), stdout=subprocess.DEVNULL) for rank in range(3)]
    assert [task.wait(240) for task in tasks] == [0, 0, 0]
    assert untimed(tmp_path) == expected
    assert sorted(len(rows_in(shard)) for shard in tmp_path.glob("shard-*")) == [133, 133, 134]


def test_only_the_last_task_to_finish_merges(cli, tmp_path):
    sweep = ("sweep", written(tmp_path / "plan.toml", TINY), "--out", tmp_path / "out")
    assert cli.json(*sweep, "--shard", "2/3", env=task_of_srun(0, 8))["new"] == 1
    assert "the last process to finish" in cli(*sweep, env=task_of_srun(0, 3)).stderr
    assert not (tmp_path / "out/runs.csv").exists()
    summary = cli.json(*sweep, env=task_of_srun(2, 3))
    assert (summary["recorded"], summary["new"]) == (3, 1)


@pytest.mark.parametrize("env", [task_of_srun(1, 2), os.environ | {"SLURM_NTASKS": "8", "SLURM_PROCID": "0"}])
def test_a_task_with_a_folder_of_its_own_and_a_batch_script_make_the_whole_plan(cli, tmp_path, env):
    assert cli.json("sweep", written(tmp_path / "plan.toml", TINY), "--out", tmp_path / "out", env=env)["new"] == 3


def test_the_example_of_a_job_array_asks_for_one_task_and_covers_the_plan(cli, tmp_path):
    example = Path(__file__).resolve().parents[2] / "examples/sweep-array.slurm"
    assert {"#SBATCH --nodes=1", "#SBATCH --ntasks=1"} <= set(example.read_text().splitlines())
    plan = written(tmp_path / "plan.toml", TINY)
    env = {"PATH": str(Path(cli.path).parent), "SLURM_CPUS_PER_TASK": "1", "SLURM_ARRAY_TASK_COUNT": "2"}
    for task in "12":
        subprocess.run(["/bin/sh", example, plan, tmp_path], env=env | {"SLURM_ARRAY_TASK_ID": task}, check=True)
    assert cli.json("sweep", plan, "--out", tmp_path)["new"] == 0


def test_ranks_share_their_runs_on_the_device(cli, gpu_cli, mpirun, tmp_path):
    text = TINY.replace('"gem"', '"gem", "bbbc", "gsa"').replace("runs = 3", "runs = 600")
    plan = written(tmp_path / "plan.toml", text.replace("budget = 100", "budget = 25"))
    cli("sweep", plan, "--backend", "scalar", "--out", tmp_path / "cpu")
    words = gpu_cli.words("sweep --backend cuda --threads 1", plan, "--out", tmp_path / "gpu")
    subprocess.run(
        [*mpirun["words"][:-1], "2", *words], env=mpirun["env"], capture_output=True, check=True, timeout=240
    )
    assert untimed(tmp_path / "cpu") == untimed(tmp_path / "gpu")


def test_a_row_replays_alone(cli, expected):
    for row in expected[::37]:
        result = cli.json("", *shlex.split(row["replay"])[1:])
        assert (result["best"]["f"], result["seed"]) == (float(row["best_f"]), int(row["seed"]))


def test_a_plan_may_grow_but_not_change(cli, tmp_path):
    out = tmp_path / "out"
    cli("sweep", written(tmp_path / "a.toml", TINY), "--out", out)
    before = rows_in(out)
    larger = written(
        tmp_path / "b.toml", TINY.replace('["sphere"]', '["ackley", "sphere"]').replace("runs = 3", "runs = 4")
    )
    assert cli.json("sweep --dry-run", larger, "--out", out) == {"planned": 8, "missing": 5, "evaluations": 800}
    assert rows_in(out) == before
    assert cli.json("sweep", larger, "--out", out)["new"] == 5
    assert rows_in(out)[4:7] == before
    for change in (TINY, larger.read_text() + "seed = 2", larger.read_text().replace("100", "200")):
        assert "conflicts" in cli.refusal("sweep", written(tmp_path / "c.toml", change), "--out", out)
    assert len(rows_in(out)) == 8


def test_a_second_sweep_and_a_foreign_folder_are_refused(cli, plan, tmp_path):
    with (tmp_path / "journal.csv").open("w") as journal:
        fcntl.flock(journal, fcntl.LOCK_EX)
        assert "another sweep" in cli.refusal("sweep", plan, "--out", tmp_path)
    written(tmp_path / "runs.csv", "mine")
    assert "no sweep.json" in cli.refusal("sweep", plan, "--out", tmp_path)


def test_a_failing_run_is_recorded_and_the_rest_go_on(cli, tmp_path):
    plan = written(tmp_path / "plan.toml", TINY.replace('"sphere"', '{ expr = "log(x1)", bounds = "-2:-1" }, "sphere"'))
    assert "3 runs failed" in cli("sweep", plan, "--out", tmp_path / "out", status=1).stderr
    assert [row["failure"] for row in rows_in(tmp_path / "out")] == 3 * ["no finite value was found"] + 3 * [""]


def test_redo_failed_makes_only_the_failed_runs_again(cli, tmp_path):
    plan = written(tmp_path / "plan.toml", TINY.replace('"sphere"', '{ expr = "log(x1)", bounds = "-2:-1" }, "sphere"'))
    command = ("sweep", plan, "--out", tmp_path / "out")
    cli(*command, status=1)
    before = rows_in(tmp_path / "out")
    assert cli.json(*command, status=1)["new"] == 0
    again = cli.json(*command, "--redo-failed", status=1)
    assert (again["new"], again["recorded"], again["failed"]) == (3, 6, 3)
    assert rows_in(tmp_path / "out")[3:] == before[3:]


def test_run_options_in_a_plan_reach_its_runs_and_their_replays(cli, tmp_path):
    text = """
    algorithms = ["auto", { name = "auto", local = true }, { name = "gem", tolerance = 0.1, precision = "f32" },
                  { name = "bbbc", goal = "best", start = [0.5], budget = 1 }]
    functions = ["kgsa/f2"]
    goal = "peaks"
    budget = 20000
    """
    cli("sweep", written(tmp_path / "plan.toml", text), "--out", tmp_path / "out")
    rows = rows_in(tmp_path / "out")
    assert [row["algorithm"] for row in rows[:3]] == ["auto", "auto local=true", "gem tolerance=0.1 precision=f32"]
    results = [cli.json("", *shlex.split(row["replay"])[1:]) for row in rows]
    assert [result["best"]["f"] for result in results] == [float(row["best_f"]) for row in rows]
    assert [len(result["optima"]) for result in results] == [1, 5, 2, 1]
    assert (results[2]["precision"], results[3]["best"]["x"]) == ("f32", [0.5])


def test_a_full_disk_keeps_what_was_finished(cli, plan, expected, tmp_path):
    def little_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    assert "cannot write" in cli("sweep", plan, "--out", tmp_path, status=1, preexec_fn=little_room).stderr
    assert cli.json("sweep", plan, "--out", tmp_path)["new"] < RUNS
    assert untimed(tmp_path) == expected


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("runs = 3", "run = 3", "line 4: unknown key 'run'; did you mean 'runs'?"),
        ("runs = 3", "runs = 0", "line 4: runs is '0'"),
        ("runs = 3", "runs = [3]", "line 4: runs is of type array"),
        ("runs = 3", "runs = 3 3", "line 4"),
        ("runs = 3", "runs = 5e6\nshift_seeds = [1, 2]", "limit of 5000000 runs"),
        ("runs = 3", "local = true", 'it needs goal = "peaks"'),
        ("runs = 3", 'preset = "papr"', "line 4: unknown preset"),
        ("runs = 3", 'trace = "t.csv"', "line 4: unknown key 'trace'"),
        ("runs = 3", "target = 1\nstop_within = 1", "give one"),
        ("runs = 3", "version = 2", "line 4: version"),
        ('"gem"', '"gme"', "line 1: unknown algorithm"),
        ('"gem"', '"gem", "gem"', "twice"),
        ('"gem"', '\n{ name = "gem", options = { tw = [0.5,\n7] } }', "line 3: tw is '7'"),
        ('"sphere"', '"sphere",\n"ackly"', "line 3: unknown function 'ackly'"),
        ('"sphere"', '{ expr = "x1 +", bounds = "0:1" }', "line 2: the formula 'x1 +', column 5"),
        ('"sphere"', '{ expr = "x1" }', "line 2: the bounds are missing"),
        ("dimensions = [2]", "", "line 2: 'sphere' suits any dimension"),
        ("runs = 3", 'suites = ["bbc"]', "line 4: unknown suite 'bbc'; did you mean 'bbbc'?"),
    ],
)
def test_a_mistake_has_its_line_and_makes_no_folder(cli, tmp_path, old, new, words):
    assert words in cli.refusal(
        "sweep", written(tmp_path / "plan.toml", TINY.replace(old, new)), "--out", tmp_path / "out"
    )
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_plan_as_windows_saves_it(cli, tmp_path, encoding):
    (tmp_path / "plan.toml").write_bytes((TINY + 'suites = ["bbbc"]\n').replace("\n", "\r\n").encode(encoding))
    assert cli.json("sweep --dry-run", tmp_path / "plan.toml")["planned"] == 35 * 3
