"""Points and shifts as other programs save them. pandas and NumPy write theirs here; the rest are in their forms."""

import io
import struct

import numpy as np
import pandas as pd
import pytest

POINTS = np.array([[1.5, -2, 3], [0.25, 4, -1]])
NAMED = pd.DataFrame(POINTS, columns=["x1", "x2", "x3"])
MIXED = NAMED.assign(f=[np.nan, 7], name=["a b", "c,d"], day=pd.Timestamp(2026, 1, 2))
MIXED = MIXED[["name", "x3", "day", "x1", "x2", "f"]]


@pytest.fixture
def points_in(cli, tmp_path):
    """One number that tells each point and the order of its coordinates."""

    def read(content):
        (tmp_path / "points").write_bytes(content.encode() if isinstance(content, str) else content)
        return cli.json("eval --expr sum(100^i*x) --points", tmp_path / "points")

    return read


def codes_of(points):
    return pytest.approx((points @ [1e2, 1e4, 1e6]).tolist(), rel=1e-12)


def saved(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


@pytest.mark.parametrize("table", [pd.DataFrame(POINTS), NAMED, MIXED, NAMED.set_index(pd.Index(["p", "q"]))])
def test_points_from_pandas(points_in, table):
    for options in ({}, {"index": False}, {"sep": "\t"}, {"sep": ";", "decimal": ","}, {"quoting": 1}):
        assert points_in(table.to_csv(**options)) == codes_of(POINTS), options


@pytest.mark.parametrize(
    "content",
    [
        # NumPy
        saved(np.savetxt, POINTS),
        saved(np.savetxt, np.c_[POINTS[:, ::-1], [8, 9]], header="x3, x2, x1, f"),
        saved(np.save, NAMED[["x3", "x1", "x2"]].to_records()),
        saved(np.save, np.array([("a", p) for p in POINTS], np.dtype([("name", "U3"), ("x", ">f4", 3)], align=True))),
        *(saved(np.save, POINTS.astype(kind)) for kind in (np.float16, np.longdouble)),
        # R: write.csv, write.csv2, and write.table with and without quotes
        '"","X1","X2","X3"\n"1",1.5,-2,3\n"2",0.25,4,-1\n',
        '"";"V1";"V2";"V3"\n"1";1,5;-2;3\n"2";0,25;4;-1\n',
        '"name" "x3" "f" "x1" "x2"\n"4" "p q" 3 NA 1.5 -2\n"9" "r" -1 2 0.25 4\n',
        "a b c\n1 1.5 -2 3\n2 0.25 4 -1\n",
        # MATLAB: writetable with row names, and save -ascii -tabs
        "Row,x_1,x_2,x_3\r\np,1.5,-2,3\r\nq,0.25,4,-1\r\n",
        "   1.5000000e+00\t  -2.0000000e+00\t   3.0000000e+00\t\n"
        "   2.5000000e-01\t   4.0000000e+00\t  -1.0000000e+00\t\n",
        # Excel: CSV in a German code page, CSV UTF-8, and Unicode text
        "Größe;x2;x1;x3;;\r\nklein;-2;1,50E+00;3;;\r\ngroß;4;0,25;-1;;\r\n;;;;;\r\n".encode("cp1252"),
        "Run,X1,X2,X3,Result\r\n1,1.5,-2,3,#DIV/0!\r\n2,0.25,4,-1,5%\r\n".encode("utf-8-sig"),
        "x1\tx3\tx2\r\n1.5\t3\t-2\r\n0.25\t-1\t4\r\n".encode("utf-16"),
    ],
    ids=lambda content: repr(content)[:40],
)
def test_points_from_other_programs(points_in, content):
    assert points_in(content) == codes_of(POINTS)


@pytest.mark.filterwarnings("ignore:Reading `.npy`")
@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("{'shape': (2, 3), 'fortran_order': False, 'descr': '<f8'}", "<f8"),
        ("{'descr': '>i4', 'fortran_order': True, 'shape': (2L, 3L), }", ">i4"),
        ('{"descr":"float32","fortran_order":False,"shape":(2,3,)}', "f4"),
        ("{u'descr': u'=d', # 'shape': (3, 2)\n 'fortran_order' : (False), 'shape': ( 0x2, +3 )}", "f8"),
        ("{'descr': 'i8', 'descr': '<' '''u\\x32''', 'fortran_order': False, 'shape': ((2, 3))}", "u2"),
        ("{'descr': '|b1', 'fortran_order': False, 'shape': (2, 3)}", "?"),
        (
            "{'descr': [(('title', 'x2'), 'f8'), ('x1', 'f8'), ('x3', 'f8', ())],"
            " 'fortran_order': False, 'shape': (2,)}",
            "f8",
        ),
    ],
)
def test_npy_headers_that_numpy_reads(points_in, header, kind):
    content = (
        b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header.encode() + np.arange(6).astype(kind).tobytes()
    )
    array = np.load(io.BytesIO(content))
    assert points_in(content) == codes_of(np.c_[array["x1"], array["x2"], array["x3"]] if array.dtype.names else array)


@pytest.mark.parametrize(
    "content",
    [
        pd.Series(POINTS[0]).to_csv(),
        pd.Series(POINTS[0]).to_csv(index=False),
        pd.Series(POINTS[0], name="shift").to_csv(index=False, sep=";", decimal=","),
        NAMED.iloc[0][::-1].to_csv(),
        NAMED.iloc[0][::-1].to_csv(header=False),
        pd.DataFrame(POINTS[:1]).to_csv(index=False),
        pd.DataFrame(POINTS[:1]).to_csv(sep=" "),
        MIXED[:1].to_csv(),
        '"x"\n"1" 1.5\n"2" -2\n"3" 3\n',
        "name,value\nx2,-2\nx1,1.5\nx3,3\n",
        "Shift 2\n1.5\n-2\n3\n",
    ],
)
def test_shifts(cli, tmp_path, content):
    (tmp_path / "shift").write_text(content)
    result = cli.json("run --function sphere --budget 1 --dim 3 --shift", tmp_path / "shift")
    assert result["problem"]["shift"] == POINTS[0].tolist()


@pytest.mark.parametrize("first", ["approx 2", "1.5?", "x = 0,5", "O.25", "null"])
def test_a_spoilt_first_value_of_a_shift_is_no_heading(cli, first):
    assert "line 1" in cli.refusal("run --function sphere --shift -", stdin=f"{first}\n2\n3\n")


def test_the_reading_of_a_doubtful_comma_is_told(cli):
    text = "1,5\n2,25\n"
    assert "read as two columns" in cli("eval --function sphere --points -", stdin=text).stderr
    assert "decimal comma, not" in cli("run --function sphere --budget 1 --shift -", stdin=text).stderr
    for settled in ("--function himmelblau", "--expr x1+x2", "--function sphere --dim 1"):
        assert cli(f"eval {settled} --points -", stdin=text).stderr == ""


def test_a_mat_file_is_named_for_what_it_is(cli, tmp_path):
    from scipy.io import savemat

    savemat(tmp_path / "points.mat", {"points": POINTS})
    assert "writematrix" in cli.refusal("eval --function sphere --points", tmp_path / "points.mat")
