"""Times whole runs beside those of another build of the command, such as the last release's.

Usage, after scripts/run: scripts/python bench/against_release.py OTHER/build/blastopt [ALGORITHM...]

Both run the same command lines in turn on one thread, on shifted Rastrigin. Each seed's fastest run counts.
"""

import json
import subprocess
import sys
from pathlib import Path

OURS = Path(__file__).resolve().parents[1] / "build" / "blastopt"
SEEDS = (1, 2, 3)
REPEATS = 7
BUDGET = 60_000

CASES = {
    "auto": (10, 30, 100),
    "cmaes": (10, 30, 100),
    "gsa": (2, 10),
    "kgsa": (2, 10),
    "kgsa peaks": (2, 10),
    "gem": (10, 30),
    "gem --set sampler=dense": (30,),
    "bbbc": (10, 30),
}


def nanoseconds(command: Path, algorithm: str, dimension: int, seed: int) -> float:
    """For each evaluation."""
    verb = "peaks" if algorithm.endswith(" peaks") else "run"
    words = f"{verb} --algorithm {algorithm.removesuffix(' peaks')} --function rastrigin --dim {dimension}"
    words += f" --shift-seed 1 --seed {seed} --budget {BUDGET} --threads 1 --json"
    result = json.loads(subprocess.run([command, *words.split()], capture_output=True, check=True).stdout)
    return float(1e9 * result["seconds"] / result["evaluations"])


def compare(other: Path, algorithm: str, dimension: int) -> None:
    theirs = ours = 0.0
    for seed in SEEDS:
        pairs = [[nanoseconds(each, algorithm, dimension, seed) for each in (other, OURS)] for _ in range(REPEATS)]
        theirs += min(pair[0] for pair in pairs) / len(SEEDS)
        ours += min(pair[1] for pair in pairs) / len(SEEDS)
    print(f"{algorithm:25} D = {dimension:<4} {theirs:6.0f} ns, and here {ours:5.0f} ns: {theirs / ours:4.1f} times")


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for algorithm, dimensions in CASES.items():
        for dimension in dimensions if algorithm.split()[0] in (sys.argv[2:] or algorithm.split()) else ():
            compare(Path(sys.argv[1]), algorithm, dimension)


if __name__ == "__main__":
    main()
