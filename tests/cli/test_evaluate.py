import csv
import json
import math
import subprocess
import sys

import numpy as np
import pytest
from dipy.core.gradients import gradient_table
from dipy.reconst.shore import shore_matrix

from soa_gui.cli.main import main

TISSUE = ["--diffusivity", "7e-4", "--diffusion-time", "40"]
SMALL = ["--total", "30", "--bvalues", "1000,2000,3000", "--step", "3", "--candidates", "3"]


@pytest.fixture
def hcp(shared):
    return shared / "data/tables/fsl/hcp_qsiprep.bvec"


@pytest.fixture
def evaluate(capsys):
    def run(*words):
        assert main(["evaluate", *map(str, words)]) == 0
        printed = capsys.readouterr().out
        return json.loads(printed) if "--json" in words else printed

    return run


def read_csv(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.filterwarnings("ignore:The legacy descoteaux07")
@pytest.mark.parametrize("pulse", [0, 12])
def test_a_real_table_scores_as_dipys_matrix_does(evaluate, hcp, pulse):
    table = gradient_table(np.loadtxt(hcp.with_suffix(".bval")), bvecs=np.loadtxt(hcp).T)
    zeta = 1 / (8 * math.pi**2 * 7e-4 * 0.040)
    matrix = shore_matrix(4, zeta, table, tau=(40 - pulse / 3) / 1000)

    data = evaluate(hcp, *TISSUE, "--json", *["--pulse-duration", pulse] * (pulse > 0))

    assert data["condition_number"] == pytest.approx(np.linalg.cond(matrix), rel=1e-4)
    assert data["a_optimal"] == pytest.approx(np.trace(np.linalg.inv(matrix.T @ matrix)), rel=1e-4)
    assert (data["rank"], data["singular"], data["measurements"]) == (22, False, 288)


def test_several_diffusivities_q_values_and_csv(evaluate, hcp, tmp_path):
    options = ["--diffusivity", "2e-3,2e-4", "--diffusion-time", 30, "--qvalues", "20,40,60"]
    data = evaluate(hcp, *options, "--without-b0", "--json", "--csv", tmp_path / "out.csv")
    each = [entry["a_optimal"] for entry in data["diffusivities"]]
    assert data["a_optimal"] == pytest.approx(sum(each))
    assert data["measurements"] == 270
    assert [shell["q"] for shell in data["shells"]] == pytest.approx([20, 40, 60])
    assert [float(row["a_optimal"]) for row in read_csv(tmp_path / "out.csv")] == each


def test_the_sweeps_name_their_minima_and_export(evaluate, hcp, tmp_path):
    data = evaluate(hcp, *TISSUE, "--sweep", "--json")
    printed = evaluate(hcp, *TISSUE, "--sweep", "--csv", tmp_path / "curves.csv")
    assert f"at {data['sweeps'][0]['minima'][0]['at']:.1f} ms" in printed
    curves = [value for sweep in data["sweeps"] for value in sweep["condition_numbers"]]
    assert [float(row["condition_number"]) for row in read_csv(tmp_path / "curves.csv")] == curves


def test_the_radial_scheme_is_written_and_reads_back_as_singular(evaluate, tmp_path):
    path = tmp_path / "radial.b"
    evaluate("--scheme", "radial", "--total", 27, "--bvalues", "1000,2000,3000", "-o", path)
    data = evaluate(path, *TISSUE, "--json")
    assert (data["condition_number"], data["a_optimal"], data["rank"]) == (None, None, 16)
    assert "singular" in evaluate(path, *TISSUE)


def test_explore_and_recommend_agree(evaluate, tmp_path):
    options = [*SMALL, "--b0", 1, "--diffusivity", "2e-3,3e-4", "--diffusion-time", 40]
    data = evaluate("--explore", *options, "--json", "--csv", tmp_path / "all.csv")
    designs = [each for each in data["candidates"] if each["kind"] == "design"]
    assert data["recommended"] == min(designs, key=lambda each: each["a_optimal"])
    assert (data["unrestricted_partitions"], data["allowed_partitions"]) == (5604, 66)
    assert {"Radial", "DSI"} < {row["name"] for row in read_csv(tmp_path / "all.csv")}
    shells = ",".join(map(str, data["recommended"]["counts"]))
    assert f"soa design --shells {shells} " in evaluate("--recommend", *options)


def test_the_papers_tables(evaluate, tmp_path):
    printed = evaluate("--paper-tables", "--csv", tmp_path / "tables.csv")
    rows = {(row["table"], row["design"]): row for row in read_csv(tmp_path / "tables.csv")}
    assert float(rows["1", "8"]["paper_condition_number"]) == 38.8
    assert float(rows["2", "18"]["a_optimal"]) == pytest.approx(8.8e9, rel=0.1)
    assert "Design 18 has the lowest combined" in printed
    assert "singular, rank 16" in printed


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("FILE --diffusivity 1e-3 --diffusion-time 10 --pulse-duration 11", "cannot exceed"),
        ("FILE --diffusivity -1e-3 --diffusion-time 10", "diffusivity must be positive"),
        ("FILE --diffusivity 0 --diffusion-time 10", "diffusivity must be positive"),
        ("FILE --diffusivity nan --diffusion-time 10", "not a finite number"),
        ("FILE --diffusivity 1e-3 --diffusion-time inf", "diffusion time"),
        ("FILE --diffusivity 1e-3 --diffusion-time 10 --n-max 14", "fewer measurements (288)"),
        ("FILE --diffusivity 1e-3 --diffusion-time 10 --qvalues 20", "3 shells but 1"),
        ("FILE --diffusivity 1e-3 --diffusion-time 10 --step 3", "--step does not apply"),
        ("FILE --diffusivity 1e-3", "give --diffusion-time"),
        ("--explore --total 30 --diffusivity 1e-3 --diffusion-time 9", "--bvalues or --qvalues"),
        ("--paper-tables --n-max 6", "--n-max does not apply"),
        ("--paper-tables --seed -1", "seed"),
        ("", "Give a FILE"),
    ],
)
def test_bad_input_gets_one_sentence_and_no_file(capsys, hcp, tmp_path, words, cause):
    words = [str(hcp) if word == "FILE" else word for word in words.split()]
    assert main(["evaluate", *words, "--csv", str(tmp_path / "out.csv")]) == 2
    printed = capsys.readouterr()
    assert cause in printed.err
    assert (printed.out, printed.err.count("\n"), list(tmp_path.iterdir())) == ("", 1, [])


def test_the_results_never_overwrite_the_table(evaluate, capsys, tmp_path):
    path = tmp_path / "dsi.csv"
    evaluate("--scheme", "dsi", "--total", 81, "--bvalues", 4000, "-o", path)
    before = path.read_bytes()
    assert main(["evaluate", str(path), *TISSUE, "--csv", str(path)]) == 2
    assert "would overwrite" in capsys.readouterr().err
    assert path.read_bytes() == before


def test_scoring_a_file_loads_neither_numba_nor_qt(hcp):
    script = (
        "import sys; from soa_gui.cli.main import main; status = main(sys.argv[1:]);"
        "sys.exit(status or bool({'numba', 'PySide6'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script, "evaluate", hcp, *TISSUE], timeout=60)
    assert done.returncode == 0
