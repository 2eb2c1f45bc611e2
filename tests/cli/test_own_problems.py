"""Formulas and checkpoints on the command line."""

import numpy as np
import pytest

BOX = "run --dim 2 --bounds=-5:5 --seed 1 --algorithm gem"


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


def test_a_checkpoint_that_cannot_be_used_is_left_alone(cli, tmp_path):
    checkpoint = tmp_path / "run.ckpt"
    cli(BOX, "--function", "sphere", "--checkpoint", checkpoint)
    assert "another run" in cli.refusal(BOX, "--function", "ackley", "--checkpoint", checkpoint)
    cut = checkpoint.read_bytes()[:-9]
    checkpoint.write_bytes(cut)
    assert "cut short" in cli.refusal(BOX, "--function", "sphere", "--checkpoint", checkpoint)
    assert checkpoint.read_bytes() == cut
    assert "cannot write" in cli(BOX, "--function", "sphere", "--checkpoint", tmp_path / "no" / "such", status=1).stderr
