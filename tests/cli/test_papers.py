import numpy as np
import pytest


def measured(cli, command):
    return {(row["case"], row["measure"]): row for row in cli.json(f"reproduce {command}")["rows"]}


def test_gem_table_3(cli):
    rows = measured(cli, "gem --table 3 --runs 30 --seed 7")
    means = [row for (_, measure), row in rows.items() if measure == "evaluations"]
    assert len(means) == 8
    assert all(row["measured"] / row["published"] < 1.7 for row in means)
    assert all(row["success_percent"] >= 75 for row in means)  # The means cover only the runs that succeed.


def test_kgsa_needs_its_gravity(cli):
    rows = measured(cli, "kgsa --table 10 --table 6 --runs 20 --seed 7")
    assert all(rows[f"kgsa/f{number}", "success %"]["measured"] >= 85 for number in (1, 2, 3, 4, 5, 14))
    assert rows["kgsa/f14, gravity off", "success %"]["verdict"] is None
    still = measured(cli, "kgsa --table 5 --runs 5 --seed 7 --set gravity=0")
    moving = measured(cli, "kgsa --table 5 --runs 5 --seed 7")
    assert all(row["measured"] < still[key]["measured"] / 3 for key, row in moving.items())


def test_a_reproduction_does_not_depend_on_threads_or_on_other_tables(cli):
    alone = measured(cli, "kgsa --table 7 --runs 3 --threads 1")
    together = measured(cli, "kgsa --table 8a --table 7 --runs 3 --threads 2")
    assert alone.items() <= together.items()


@pytest.mark.parametrize("algorithm", ["ces-bbbc", "rces-bbbc"])
def test_a_scan_reads_off_an_optimum_on_its_grid(cli, algorithm):
    result = cli.json("run --function bbbc/f5 --preset paper --target 0.1 --seed 1 --algorithm", algorithm)
    assert (result["evaluations"], result["best"]["f"]) == (100 * 10 + 15, 0)


def test_a_preset_yields_to_the_user(cli):
    paper = cli.json("run --function gem/himmelblau --preset paper --seed 1")
    assert (paper["algorithm"], paper["budget"], paper["settings"]["grenades"]) == ("gem", 6005, 5)
    own = cli.json("run --function kgsa/f1 --preset paper --seed 1 --set period=5 --budget 100")
    assert (own["algorithm"], own["evaluations"], own["settings"]["period"]) == ("kgsa", 100, 5)


@pytest.mark.parametrize(("algorithm", "reach"), [("gem", 1e-4), ("kgsa", 0.1)])
def test_peaks_gives_each_optimum_once_best_first(cli, algorithm, reach):
    known = next(function for function in cli.json("list functions") if function["name"] == "himmelblau")["optima"]
    optima = cli.json("peaks --function himmelblau --seed 1 --algorithm", algorithm)["optima"]
    assert len(optima) == 4
    assert [optimum["f"] for optimum in optima] == sorted(optimum["f"] for optimum in optima)
    assert all(min(np.hypot(*np.subtract(optimum["x"], x)) for optimum in optima) < reach for x in known)


@pytest.mark.parametrize("algorithm", ["gem", "kgsa"])
def test_local_peaks_come_only_when_asked_for(cli, algorithm):
    command = f"peaks --function kgsa/f2 --seed 1 --algorithm {algorithm}"
    assert len(cli.json(command)["optima"]) == 1
    assert len(cli.json(command, "--tolerance", 0.1)["optima"]) == 2
    found = [optimum["x"][0] for optimum in cli.json(command, "--local")["optima"]]
    assert all(min(abs(x - peak) for x in found) < 0.01 for peak in (0.1, 0.2994, 0.4988, 0.6982, 0.8977))


def test_a_box_without_a_feasible_point_is_a_failure(cli):
    done = cli("run --function kgsa/f15 --bounds=-0.5:0.5 --budget 2000 --seed 1", status=1)
    assert "no feasible point" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("reproduce gem --table 4", "one of 3 schwefel"),
        ("reproduce kgs", "did you mean 'kgsa'?"),
        ("reproduce gem --runs 0", "--runs"),
        ("reproduce gem --set grenade=1", "did you mean 'grenades'?"),
        ("run --function sphere --dim 2 --preset paper", "no paper has settings"),
        ("run --function gem/sphere --algorithm kgsa --preset paper", "no paper ran"),
        ("run --function kgsa/f13 --shift-seed 1", "has a constraint"),
        ("peaks --function shubert --algorithm bbbc", "finds one optimum"),
        ("peaks --function shubert --algorithm kgsa --set clusters=30 --set population=20", "must not exceed"),
    ],
)
def test_refusals(cli, arguments, words):
    assert words in cli.refusal(arguments)
