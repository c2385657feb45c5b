import numpy as np
import pytest

from soa_gui.cli.main import main
from soa_gui.formats.reading import read_table
from soa_gui.formats.writing import write_table
from tests.formats.samples import assert_same, random_table


@pytest.fixture
def convert(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_table(random_table(), tmp_path / "in.b")
    write_table(random_table(), tmp_path / "tensor700.dat")
    return lambda line: (main(["convert", *line.split()]), *capsys.readouterr())


def test_a_chain_through_every_vendor_loses_nothing(convert, tmp_path):
    for line in (
        "tensor700.dat a.dvs --set 9 --bmax 2500",
        "a.dvs p.txt --bmax 2500 --format philips",
        "p.txt a.bvec",
        "a.bval a.scheme",
        "a.scheme a.soa",
        "a.soa a.csv",
    ):
        assert convert(line)[0] == 0
    result = read_table(tmp_path / "a.csv").table
    assert_same(result, random_table())
    assert sorted(result.row[result.shell == 1]) == [1, 2, 3, 4]


def test_a_scanner_file_comes_with_its_instructions(convert):
    _, out, err = convert("in.b a.dvs")
    assert all(words in out for words in ("b = 2500", "DiffusionVectorSets", "9 in all", "MRtrix"))
    assert "not been tried on a scanner" in err and "phantom" in err


def test_flips_and_swaps(convert):
    assert "(-y, x, -z)" in convert("in.b out.b --axes y,x,z --flip x,z")[1]
    assert np.allclose(np.loadtxt("out.b"), np.loadtxt("in.b")[:, [1, 0, 2, 3]] * [-1, 1, -1, 1])


def test_repairs_go_to_stderr(convert, tmp_path):
    (tmp_path / "de.csv").write_text("x;y;z;b\n0,6;0,8;0;1000\n")
    assert "decimal" in convert("de.csv out.b")[2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("tensor700.dat out.b", "sets of 6, 9 volumes, so choose one with --set"),
        ("tensor700.dat out.b --set 9", "--bmax"),
        ("tensor700.dat out.b --set nine", "--set"),
        ("tensor700.dat out.b --set 9 --bmax nan", "console b-value"),
        ("tensor700.dat out.dvs --set 9 --bmax 100 --b0-threshold 200", "only b = 0"),
        ("in.b out.b --from excel", "not one of"),
        ("in.b out.b --flip w", "--flip"),
        ("in.b out.b --shell-tolerance -1", "tolerance"),
        ("in.b out.nii", "implies no format"),
        ("in.b nowhere/out.b", "does not exist"),
        ("in.b .", "folder"),
        ("absent.b out.b", "No such file"),
        pytest.param(f"in.b {'long' * 100}.b", "too long", id="long name"),
    ],
)
def test_bad_input_is_one_sentence_and_touches_nothing(convert, tmp_path, line, cause):
    status, out, err = convert(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert len(list(tmp_path.iterdir())) == 2
