"""Seconds and memory that it takes to refuse files of 225 MB that are past the limits."""

import subprocess
import sys
import tempfile
from pathlib import Path

SIZE = 225 * 10**6
LINES = {
    "rows.csv": "0.123456,0.654321,1.5\n",
    "cells.csv": ",".join(["0.1234"] * 100) + "\n",
    "cells.txt": " ".join(["0.1234"] * 100) + "\n",
    "columns.csv": "1," * 3000 + "1\n",
    "one line.csv": "1,2,",
}
ARRAYS = {
    "cells.npy": "np.save(path, np.ones((280_000, 100)))",
    "single.npy": "np.save(path, np.ones((560_000, 100), 'f4'))",
    "cells.npz": "np.savez(path, X=np.ones((280_000, 100)), y=np.ones(280_000))",
    "cells.mat": "savemat(path, {'X': np.ones((280_000, 100)), 'y': np.ones(280_000)})",
}
WRITE = "import sys, numpy as np; from scipy.io import savemat; path = sys.argv[1]; "
READ = """
import resource, sys
from ela.describe import main
status = main(sys.argv[1:])
used = resource.getrusage(resource.RUSAGE_SELF)
print(f"status {status}, {used.ru_utime + used.ru_stime:.1f} CPU s, {used.ru_maxrss / 1000:.0f} MB")
"""


def write(path: Path) -> None:
    if path.name in ARRAYS:
        subprocess.run([sys.executable, "-c", WRITE + ARRAYS[path.name], path], check=True)
        return
    block = LINES[path.name] * (10**6 // len(LINES[path.name]))
    with path.open("w") as file:
        file.writelines([block] * (SIZE // len(block)))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in LINES | ARRAYS:
            write(path := Path(folder, name))
            done = subprocess.run(
                [sys.executable, "-c", READ, path], capture_output=True, text=True
            )
            print(f"{name:<13} {done.stdout.strip()}: {done.stderr.rpartition(': ')[2].strip()}")
            path.unlink()


if __name__ == "__main__":
    main()
