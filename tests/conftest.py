import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("BLASTOPT_BUILD", ROOT / "build-test")).resolve()

# The build lays the package out as a wheel would. Child processes need to find it too.
sys.path.insert(0, str(BUILD / "package"))
os.environ["PYTHONPATH"] = sys.path[0]


class Program:
    path = str(BUILD / "blastopt")

    def words(self, command, *more):
        return [self.path, *command.split(), *map(str, more)]

    def __call__(self, command, *more, status=0, stdin=None, **options):
        done = subprocess.run(
            self.words(command, *more), input=stdin, capture_output=True, text=True, timeout=240, check=False, **options
        )
        assert done.returncode == status, done.stderr
        return done

    def json(self, command, *more, **options):
        return json.loads(self(command, *more, "--json", **options).stdout)

    def refusal(self, command, *more, **options):
        done = self(command, *more, status=2, **options)
        assert done.stdout == ""
        assert done.stderr.count("\n") == 1
        return done.stderr

    def values(self, command, points, *more):
        text = "\n".join(",".join(repr(float(x)) for x in point) for point in points)
        return [float(line) for line in self(f"eval --points - {command}", *more, stdin=text).stdout.split()]


@pytest.fixture(scope="session")
def cli():
    return Program()
