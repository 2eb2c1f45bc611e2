"""Names, scales and open bounds at the command and in files, and constraints that a program prints."""

import sys

import numpy as np
import pytest

VARIABLES = "--var rate=1e-9:1:log --var n=1:9:int --var T=0:inf"
FORMULA = "log(rate / 2e-6)^2 + (n - 3.8)^2 + (T - 300)^2"


def test_a_run_speaks_of_its_variables_by_name(cli):
    flags = f"run {VARIABLES} --seed 1 --constraint n<=3 --start T=280,rate=1e-3,n=2 --expr"
    result = cli.json(flags, FORMULA)
    assert (result["names"], result["start"], result["at_edge"]) == (["rate", "n", "T"], [1e-3, 2, 280], [])
    assert result["best"]["x"] == pytest.approx([2e-6, 3, 300], rel=1e-5)
    assert result["constraint_evaluations"] >= result["evaluations"]
    assert ", n = 3, T = " in cli(flags, FORMULA).stdout


def test_an_answer_at_the_edge_says_so(cli):
    assert "edge of what was explored, in x2" in cli("run --expr x1-log(x2) --bounds=0:1,1:inf --seed 1").stdout
    assert cli.json("run --expr a --var a=-inf:0 --seed 1")["at_edge"] == ["a"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--var a", "NAME=LO:HI"),
        ("--var a=1", "NAME=LO:HI"),
        ("--var 2a=0:1", "does not begin with a digit"),
        ("--var a=0:1:integer", "one of: log, int"),
        ("--var a=0:1:log", "above 0"),
        ("--var a=0:1 --var a=0:1", "two variables are called 'a'"),
        ("--var a=0:1 --bounds=0:1", "both --var and --bounds"),
        ("--var a=0:1 --dim 2", "1 names for 2 variables"),
        ("--var a=0:1 --integer b", "unknown variable 'b'"),
        ("--var a=0:1 --var b=0:1 --start a=1", "but not 'b'"),
        ("--var a=0:1 --command-constraints 1", "only with --command"),
    ],
)
def test_bad_variables_are_refused(cli, flags, words):
    assert words in cli.refusal(f"run --expr a {flags}")


@pytest.mark.parametrize(
    "text",
    [
        "run,T,cost,n,rate\n1,3,99,2,1\n",
        "Rate (1/s);N;T [K]\n1;2;3\n",
        "T n rate\n3 2 1\n",
        "t,T,n,rate\n0,3,2,1\n",
        "# T,n,rate\n3,2,1\n",
        "n,rate,T\n-,1/s,K\n2,1,3\n",
        "x2,x1,x3\n2,1,3\n",
        "1,2,3\n",
    ],
)
def test_the_headings_of_points_are_matched_by_name(cli, text):
    done = cli(f"eval --points - {VARIABLES} --expr rate+10*n+100*T", stdin=text)
    assert (done.stdout, done.stderr) == ("321\n", "")


def test_other_files_are_matched_by_name_too(cli, tmp_path):
    evaluate = f"eval {VARIABLES} --expr rate+10*n+100*T --points"
    np.save(tmp_path / "points.npy", np.array([(3, 1, 2)], [("T", "f8"), ("rate", "f8"), ("n", "i4")]))
    assert cli(evaluate, tmp_path / "points.npy").stdout == "321\n"
    assert "but not 'n'" in cli.refusal(evaluate, "-", stdin="rate,m,T\n1,2,3\n")
    assert "in their order" in cli(evaluate, "-", stdin="a,b,c\n1,2,3\n").stderr
    for text in ("T,3\nrate,0.5\nn,2\n", "value,name\n2,n\n3,T\n0.5,rate\n", "n,T,rate\n2,3,0.5\n"):
        (tmp_path / "start.csv").write_text(text)
        assert cli.json(f"run {VARIABLES} --expr T --budget 9 --start", tmp_path / "start.csv")["start"] == [0.5, 2, 3]


@pytest.mark.parametrize("each_point", [False, True])
def test_a_program_prints_its_constraints_after_its_value(cli, tmp_path, each_point):
    answer = 'printf "%.17g, %.17g %.17g\\n", $1 + $2, $1 * $1 + $2 * $2 - 2, -$1 - 0.2'
    (tmp_path / "once").write_text(f"echo $1 $2 | awk '{{ {answer} }}'\n")
    (tmp_path / "lines.py").write_text(
        "import sys\nfor line in sys.stdin:\n    a, b = map(float, line.split())\n"
        "    print(a + b, a * a + b * b - 2, -a - 0.2)\n"
    )
    command = f"sh {tmp_path / 'once'}" if each_point else f"{sys.executable} {tmp_path / 'lines.py'}"
    flags = f"run --bounds=-3:3,-3:3 --budget 150 --seed 1 {'--each-point' * each_point} --command"
    result = cli.json(flags, command, "--command-constraints", 2)
    assert result["best"]["x"] == pytest.approx([-0.2, -1.4], abs=1e-6)
    assert result["evaluations"] == result["constraint_evaluations"] == 150
    assert "its value and 3 more numbers" in cli(flags, command, "--command-constraints", 3, status=1).stderr
