import json
import subprocess
import sys

import numpy as np
import pytest

from soa_gui.cli.main import main
from soa_gui.core.radial.spokes import golden_means


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def radial(words):
    return main(["radial", "--quiet", *words.split()])


def test_the_printed_figures_are_those_of_an_independent_scorer(shared, capsys):
    assert radial("--trains 128 --echoes 100 --algorithm bit-reversal -o views.csv --json") == 0
    ours = json.loads(capsys.readouterr().out)
    scorer = [sys.executable, shared / "tools" / "score.py", "views.csv"]
    theirs = json.loads(subprocess.run(scorer, capture_output=True, check=True).stdout)
    assert ours["phi_pr"] == pytest.approx(theirs["phi_pr"], rel=1e-7)
    for line, lines in (("train", "trains"), ("echo", "echoes")):
        for figure in ("mean", "worst"):
            expected = theirs[lines][f"{figure}_ratio"]
            assert ours[f"{line}_ratio_{figure}"] == pytest.approx(expected, rel=1e-6)


def test_one_run_writes_several_formats_and_compares(tmp_path, capsys):
    outputs = "-o v.csv -o v.cfl -o v.npy -o v.soa --matrix 32 --samples 5"
    assert radial(f"--trains 4 --echoes 3 --effort quick --compare {outputs}") == 0
    assert sorted(p.suffix for p in tmp_path.iterdir()) == [".cfl", ".csv", ".hdr", ".npy", ".soa"]
    directions = np.loadtxt("v.csv", delimiter=",", skiprows=1)[:, 2:5]
    assert np.load("v.npy")[:, -1] == pytest.approx(0.4 * directions, abs=1e-6)
    assert np.fromfile("v.cfl", np.complex64) == pytest.approx(32 * np.load("v.npy").ravel())
    heading = capsys.readouterr().out.splitlines()[1]
    assert "Fast search" in heading and "Golden means" in heading


def test_own_points_are_traced_back_and_scaling_is_announced(capsys):
    points = golden_means(12, False)
    np.savetxt("mine.txt", 64 * points)
    assert radial("--trains 4 --echoes 3 --effort quick --points mine.txt -o v.csv") == 0
    table = np.loadtxt("v.csv", delimiter=",", skiprows=1)
    assert table[:, 2:5] == pytest.approx(points[table[:, 7].astype(int) - 1], abs=1e-8)
    assert "lengths 64 to 64" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--trains 5001 --echoes 100 -o v.csv", "limit of 500,000"),
        ("--trains -1 --echoes 8 -o v.csv", "number of trains"),
        ("--trains ten --echoes 8 -o v.csv", "'ten'"),
        ("--trains 2 --echoes 2 --points mine.csv -o v.csv", "has 3 spokes"),
        ("--trains 3 --echoes 1 --points mine.csv -o mine.csv", "the point list being read"),
        ("--trains 2 --echoes 2 --points absent.txt -o v.csv", "Cannot read absent.txt"),
        ("--trains 2 --echoes 2 -o v.csv -o v.dvs", "Cannot tell a format"),
        ("--trains 2 --echoes 2 -o absent/v.csv", "does not exist"),
        ("--trains 5000 --echoes 100 --samples 512 -o v.cfl", "6.1 GB"),
    ],
)
def test_bad_input_gets_one_sentence_and_touches_no_file(tmp_path, capsys, words, cause):
    content = "1,0,0\n0,1,0\n0,0,1\n"
    (tmp_path / "mine.csv").write_text(content)
    assert radial(words) == 2
    output = capsys.readouterr()
    assert cause in output.err and output.err.count("\n") == 1 and not output.out
    assert [path.read_text() for path in tmp_path.iterdir()] == [content]
