import numpy as np
import pytest

from soa_gui.core.errors import InputError
from soa_gui.formats.radial.point_list import read_point_list

SPOKES = np.array([[0.6, 0.8, 0], [0, -0.6, 0.8], [0, 0, -1], [1, 0, 0]])
PLAIN = "0.6 0.8 0\n0 -0.6 0.8\n0 0 -1\n1 0 0\n"
COMMAS = PLAIN.replace(" ", ",")


def read(tmp_path, content):
    path = tmp_path / "spokes.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_point_list(path)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (PLAIN, None),
        ("# columns: x y z\n\n" + PLAIN.replace("\n", "\r\n"), None),
        ("\ufeffkx,ky,kz\n" + COMMAS, None),
        ("n,Z,y,x,name\n1,0,.8,.6,a\n2,.8,-.6,0,b\n3,-1,0,0\n4,0,0,1,d\n", None),
        ("Polar (°),Azimuth (°)\n90,53.130102354\n36.869897646,270\n180,0\n90,0\n", None),
        (PLAIN.encode("utf-16"), "UTF-16"),
        (PLAIN.replace(" ", ";").replace(".", ","), "decimal"),
        ("x,y,z\n-,-,-\n" + COMMAS, "Skipped the text on line 2"),
        ("My spokes\n" + PLAIN, "Skipped the text on line 1"),
        ("0.6 0 0 1\n0.8 -0.6 0 0\n0 0.8 -1 0\n", "all x, all y and all z"),
        ("3 4 0\n0 -3 4\n0 0 -2\n1 0 0\n", "lengths 1 to 5"),
    ],
)
def test_the_same_spokes_however_they_were_saved(tmp_path, content, note):
    points, notes = read(tmp_path, content)
    assert points.directions == pytest.approx(SPOKES, abs=1e-9)
    assert [note in each for each in notes] == ([True] if note else [])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "holds no spokes"),
        ("x,y,z\n", "holds no spokes"),
        (PLAIN + "0 0 0\n", "Line 5 .* zero vector"),
        (PLAIN + "nan 0 1\n", "Line 5 .* not a finite number"),
        (PLAIN + "1 0\n", "Line 5 has 2 values"),
        ("O.6 0.8 0\n" + PLAIN, "Line 1 has 'O.6'"),
        ("x,y,z\n#DIV/0!,0,1\n" + COMMAS, "Line 2 has '#DIV/0!'"),
        ("azimuth_rad,polar_rad\nn/a,1\n1,1\n", "Line 2 has 'n/a'"),
        ("n x y z w\n0 0 1 5\n", "Line 2 has 4 values, but the header on line 1 names 5"),
        ("1 0 0 1000\n0 1 0 1000\n", "Line 1 has 4 values"),
        ("azimuth,polar\n1,1\n", "has no unit"),
        ("azimuth_rad,polar_rad\n10,90\n", "polar angle on line 2"),
    ],
)
def test_bad_lists_name_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


def test_a_list_may_be_far_longer_than_any_gradient_table(tmp_path):
    np.savetxt(tmp_path / "long.txt", np.tile(SPOKES, (20_000, 1)), fmt="%g")
    assert len(read_point_list(tmp_path / "long.txt")[0]) == 80_000


def test_numpy_files(tmp_path):
    path = tmp_path / "spokes.npy"
    np.save(path, SPOKES)
    assert read_point_list(path)[0].directions == pytest.approx(SPOKES)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="not a whole NumPy array"):
        read_point_list(path)
    for array, cause in (
        (np.ones((4, 8, 3)), r"shape \(4, 8, 3\)"),
        (np.ones((500_001, 3), np.int8), "limit of 500,000"),
    ):
        np.save(path, array)
        with pytest.raises(InputError, match=cause):
            read_point_list(path)
