import resource
import signal

import numpy as np
import pytest

POINTS = np.array([[1.5, -2.0, 3.0], [0.25, 4.0, -1.0]])
SPHERE = "eval --function sphere --points"


@pytest.mark.parametrize(
    "array",
    [
        POINTS,
        np.asfortranarray(POINTS),
        POINTS.astype("f4"),
        POINTS.astype(">f8"),
        (POINTS * 4).astype("i4"),
        POINTS[0],
    ],
)
def test_npy_in_and_out(cli, tmp_path, array):
    np.save(tmp_path / "in.npy", array)
    cli(SPHERE, tmp_path / "in.npy", "--out", tmp_path / "out.npy")
    assert np.load(tmp_path / "out.npy").tolist() == (np.atleast_2d(array) ** 2).sum(axis=1).tolist()


@pytest.mark.parametrize(
    ("array", "words"),
    [(POINTS.astype(complex), "type is"), (np.zeros((2, 2, 2)), "3 dimensions"), (np.zeros((0, 2)), "side")],
)
def test_other_arrays_are_refused(cli, tmp_path, array, words):
    np.save(tmp_path / "in.npy", array)
    assert words in cli.refusal(SPHERE, tmp_path / "in.npy")


@pytest.mark.parametrize("text", ["1.5,-2,3\n", "s\n1.5\n-2\n3\n", "1,5\r\n-2\r\n3,0\r\n", "1,5;-2;3"])
def test_a_shift_is_a_row_or_a_column(cli, tmp_path, text):
    (tmp_path / "shift.csv").write_text(text)
    assert cli.values("--function sphere --shift", POINTS, tmp_path / "shift.csv") == [0, 1.25**2 + 36 + 16]


def test_nan_spoils_one_row(cli):
    assert cli(SPHERE, "-", stdin="1,2\nnan,0\n3,4\n").stdout == "5\nnan\n25\n"


def test_errors_name_the_file_and_line(cli, tmp_path):
    (tmp_path / "p.csv").write_text("1,2\n3\n")
    assert "p.csv', line 2" in cli.refusal(SPHERE, tmp_path / "p.csv")
    assert "No such file" in cli.refusal(SPHERE, tmp_path / "absent.csv")
    assert "have 2 coordinates" in cli.refusal(SPHERE, "-", "--dim", 3, stdin="1,2")


def test_a_full_disk_is_reported_and_spares_the_old_file(cli, tmp_path):
    def little_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    out = tmp_path / "values.csv"
    out.write_text("old")
    assert "cannot write" in cli(SPHERE, "-", "--out", out, stdin="0.1\n" * 99, status=1, preexec_fn=little_room).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
