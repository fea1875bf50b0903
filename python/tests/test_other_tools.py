"""Other tools read what bfcov writes, and agree with it."""

import json
import shutil
import subprocess
import sys

import yaml
from conftest import CAMPUS, ROOT
from openapi_spec_validator import validate


def test_openapi_file_is_valid():
    spec = yaml.safe_load((ROOT / "internal/daemon/openapi.yaml").read_text())
    validate(spec)
    assert spec["openapi"] == "3.1.0"


def test_diff_cover_agrees(tmp_path):
    def run(*command):
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"]
    run(*git, "init", "-b", "main")
    run(*git, "commit", "--allow-empty", "-m", "nothing yet")
    run(*git, "switch", "-c", "change")
    shutil.copytree(CAMPUS / "snapshot", tmp_path / "examples/campus/snapshot")
    run(*git, "add", ".")
    run(*git, "commit", "-m", "everything")

    run(sys.executable, "-m", "bfcov", "demo", "--format=json,cobertura")
    run(
        sys.executable,
        "-m",
        "diff_cover.diff_cover_tool",
        "bfcov-report/cobertura.xml",
        "--compare-branch=main",
        "--format=json:theirs.json",
    )
    theirs = json.loads((tmp_path / "theirs.json").read_text())
    lines, missed = theirs["total_num_lines"], theirs["total_num_violations"]
    assert (lines, missed) == (136, 37)
    assert f"({lines - missed} of {lines}:" in run(sys.executable, "-m", "bfcov", "diff", "--git=main")
