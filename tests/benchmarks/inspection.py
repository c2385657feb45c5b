"""Times a whole `soa inspect --json` process beside MRtrix's `dirstat`, on random tables."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

SIZES = (90, 270, 2700, 100_000)
# dirstat fits every order that the count allows, so its time grows steeply.
DIRSTAT_LIMIT = 270


def seconds(command):
    """The best of three runs."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def main():
    print("volumes  soa inspect  dirstat")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.b"
        for size in SIZES:
            bvecs = np.random.default_rng(0).normal(size=(size, 3))
            bvecs /= np.linalg.norm(bvecs, axis=1, keepdims=True)
            np.savetxt(path, np.column_stack([bvecs, 1000 * (1 + np.arange(size) % 3)]), "%.6f")
            ours = seconds([sys.executable, "-m", "soa_gui.cli", "inspect", path, "--json"])
            theirs = f"{seconds(['dirstat', path]):.2f} s" if size <= DIRSTAT_LIMIT else "not run"
            print(f"{size:7}  {ours:9.2f} s  {theirs}", flush=True)


if __name__ == "__main__":
    main()
