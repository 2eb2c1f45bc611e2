"""A stored sample stands for what users have on their disks, so it is never edited, remade or removed."""

import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "7a1d4eb"


def git(root, *words):
    return subprocess.run(["git", "-C", root, *words], capture_output=True, text=True, check=True).stdout


def changed_samples(root, release):
    """Those that differ from what the release, or the later commit that added them, has."""
    first = {}
    for line in git(root, "ls-tree", "-r", release, "--", "tests/stored").splitlines():
        first[line.split("\t")[1]] = line.split()[2]
    additions = ["--reverse", "--diff-filter=A", "--no-renames", "--raw", "--no-abbrev", "--format="]
    for line in git(root, "log", *additions, f"{release}..HEAD", "--", "tests/stored").splitlines():
        first.setdefault(line.split("\t")[1], line.split()[3])
    assert first
    present = [name for name in first if (root / name).is_file()]
    now = dict(zip(present, git(root, "hash-object", "--no-filters", *present).split(), strict=True))
    return sorted(name for name, content in first.items() if now.get(name) != content)


def test_no_sample_has_changed():
    try:
        git(ROOT, "cat-file", "-e", FIRST_RELEASE)
    except subprocess.CalledProcessError:
        pytest.skip("this copy lacks the history since the first release")
    assert changed_samples(ROOT, FIRST_RELEASE) == []


def test_planted_changes_are_found(tmp_path):
    stored = tmp_path / "tests" / "stored"
    stored.mkdir(parents=True)

    def commit(**files):
        for name, text in files.items():
            (stored / name).unlink() if text is None else (stored / name).write_text(text)
        git(tmp_path, "add", "--all")
        git(tmp_path, "-c", "user.name=test", "-c", "user.email=", "commit", "--no-gpg-sign", "--message=Change")
        return git(tmp_path, "rev-parse", "HEAD").strip()

    git(tmp_path, "init")
    release = commit(kept="1", edited="2", removed="3", remade="4")
    commit(added="5", touched="6")
    assert changed_samples(tmp_path, release) == []
    commit(edited="7", removed=None, remade=None)
    commit(remade="8")
    (stored / "touched").write_text("9")
    assert [Path(name).name for name in changed_samples(tmp_path, release)] == [
        "edited",
        "remade",
        "removed",
        "touched",
    ]
