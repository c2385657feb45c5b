"""Refined designs against their targets, and beside MRtrix on the same cores.

    python tests/benchmarks/refinement.py [angles] [energy] [speed] [peers] [large] [--seeds N]

Needs MRtrix's dirgen, dirflip and dirmerge. Exits with status 1 if a target is missed.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from harness import SHARED, check, conclude, run_designs, scorer, span

from soa_gui import DesignRequest, read_table

ANGLE_TARGETS = {28: (27.0, 14.7), 30: (25.7, 14.2), 90: (15.0, 8.5)}
# Mean shell and pooled excess in %, and angles in degrees, as quoted in docs/results.md.
QSPACE_EXCESS = {30: (0.051, 0.072), 90: (0.028, 0.029)}
SCILPY_ANGLES_90X3 = 12.7, 7.2


def of_shells(score, figure):
    return [shell[figure] for shell in score["shells"]]


def two_angles(score):
    return min(of_shells(score, "min_angle_deg")), score["pooled"]["min_angle_deg"]


def angles(seeds):
    for n, (least_shell, least_pooled) in ANGLE_TARGETS.items():
        runs = run_designs([DesignRequest((n,) * 3, seed=seed) for seed in range(seeds)])
        shell, pooled = zip(*(two_angles(run.score) for run in runs), strict=True)
        seconds = [run.seconds for run in runs]
        print(
            f"{n}×3: worst shell {span(shell, 2)}°, pooled {span(pooled, 2)}°, {span(seconds, 1)} s"
        )
        check(f"{n}×3 angles", min(shell) >= least_shell and min(pooled) >= least_pooled)
    order([run.score for run in runs], targets=True)
    scores = [run.score for run in run_designs([DesignRequest((6, 26, 58))])]
    print("6, 26, 58:", of_shells(scores[0], "min_angle_deg"), two_angles(scores[0])[1])


def order(scores, targets=False):
    figures = {
        "shell prefix excess %": (0.85, lambda s: max(of_shells(s, "prefix_excess_percent"))),
        "pooled prefix excess %": (1.0, lambda s: s["pooled"]["prefix_excess_percent"]),
        "share lag": (0.999, lambda s: s["share_lag"]),
        "mean vector": (0.01, lambda s: max(of_shells(s, "mean_vector"))),
        "peak load": (1.30, lambda s: s["peak_load"]),
    }
    for name, (most, figure) in figures.items():
        values = [figure(score) for score in scores]
        print(f"  {name}: {span(values, 3)}")
        check(f"{name} ≤ {most}", max(values) <= most or not targets)


def energy(seeds):
    # The scorer's yardstick for 270 directions is one `dirgen` set, so it may lie a little high.
    for n, (most_shell, most_pooled) in QSPACE_EXCESS.items():
        requests = [DesignRequest((n,) * 3, refine="energy", seed=seed) for seed in range(seeds)]
        scores = [run.score for run in run_designs(requests)]
        shell = [np.mean(of_shells(score, "excess_percent")) for score in scores]
        pooled = [score["pooled"]["excess_percent"] for score in scores]
        print(f"{n}×3 energy: mean shell excess {span(shell, 3)} %, pooled {span(pooled, 3)} %")
        check(f"{n}×3 below qspace", max(shell) < most_shell and max(pooled) < most_pooled)


def timed(*commands):
    start = time.perf_counter()
    for command in commands:
        subprocess.run([str(word) for word in command], check=True, capture_output=True)
    return time.perf_counter() - start


def soa(shells, effort):
    words = "design", "--shells", shells, "--effort", effort, "-o", f"{effort}.b"
    return timed([sys.executable, "-m", "soa_gui.cli", *words])


def speed(_):
    soa("30x3", "quick")
    dirgen = [["dirgen", 90, "set.txt", "-force"]] * 3
    rounds = [
        (timed(*dirgen), soa("30x3", "normal"), soa("90x3", "normal"), soa("90x3", "quick"))
        for _ in range(5)
    ]
    peer, small, normal, quick = np.median(rounds, axis=0)
    reached = two_angles(scorer.score(Path("quick.b")))
    print(
        f"Processes, median of 5: three `dirgen 90` {peer:.2f} s; 90×3 normal {normal:.2f} s, "
        f"quick {quick:.2f} s with angles {reached}; 30×3 {small:.2f} s"
    )
    check("90×3 no slower than three dirgen runs", normal <= peer)
    check("quick in under half of that", quick < peer / 2)
    check("quick beats scilpy", np.greater(reached, SCILPY_ANGLES_90X3).all())
    check("30×3 under 4 s", small < 4)


def peers(_):
    for counts in ((28,) * 3, (30,) * 3, (90,) * 3, (6, 26, 58)):
        commands, merge = [], ["dirmerge", "-force", 1]
        for shell, n in enumerate(counts, 1):
            commands.append(["dirgen", n, f"{shell}.txt", "-force"])
            commands.append(["dirflip", f"{shell}.txt", f"{shell}f.txt", "-force"])
            commands[-1] += ["-permutations", 100_000]
            merge += [1000 * shell, f"{shell}f.txt"]
        seconds = timed(*commands, [*merge, "merged.b"])
        describe(f"MRtrix {counts}, {seconds:.1f} s", scorer.score(Path("merged.b")))
    hcp = read_table(SHARED / "data/tables/fsl/hcp_qsiprep.bval")
    hcp = hcp.take(hcp.weighted)
    describe("HCP", scorer.score_design(hcp.bvecs, hcp.bvals, hcp.shell, None))
    for counts in ((28,) * 3, (30,) * 3, (90,) * 3, (6, 26, 58)):
        (run,) = run_designs([DesignRequest(counts, refine="none")])
        print(
            f"Our search alone {counts}:",
            of_shells(run.score, "min_angle_deg"),
            two_angles(run.score),
        )


def describe(name, score):
    shells, excess = of_shells(score, "min_angle_deg"), np.mean(of_shells(score, "excess_percent"))
    print(
        f"{name}: shells {shells}°, pooled {two_angles(score)[1]}°; "
        f"excess {excess:.3f} %, pooled {score['pooled']['excess_percent']} %"
    )
    if score["pooled"]["count"] == 270:
        order([score])


def large(_):
    os.environ["XDG_CACHE_HOME"] = str(Path.cwd())
    first, cached = run_designs([DesignRequest((900,) * 3)] * 2)
    print(
        f"900×3: angles {two_angles(first.score)}; {first.seconds:.1f} s, then "
        f"{cached.seconds:.1f} s with the point set cached; {cached.megabytes:.0f} MB"
    )


def main():
    parts = {part.__name__: part for part in (angles, energy, speed, peers, large)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="default: all")
    parser.add_argument("--seeds", type=int, default=20)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in arguments.parts or parts:
            parts[name](arguments.seeds)
    conclude()


if __name__ == "__main__":
    main()
