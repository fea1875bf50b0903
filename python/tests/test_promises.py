"""Holds the package to what each release promised. internal/compat does the same for the rest of bfcov."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
RELEASES = ROOT / "internal" / "compat" / "testdata" / "releases"
REQUIRES = " requires "


def describe(tree):
    script = Path(__file__).with_name("promises.py")
    return set(subprocess.check_output([sys.executable, script, tree], text=True).splitlines())


def broken(release, today):
    """Each line must stay true, but for a demand, which may be dropped and may not be added."""
    lost = {line for line in release - today if REQUIRES not in line}
    demanded = {line for line in today - release if REQUIRES in line and line.partition(REQUIRES)[0] in release}
    return lost | demanded


def test_the_package_keeps_the_promises_of_every_release():
    today = describe(ROOT)
    releases = sorted(RELEASES.iterdir())
    assert releases
    for release in releases:
        promised = set((release / "python.txt").read_text().splitlines())
        assert not broken(promised, today), f"since {release.name}"


PACKAGE = """
__all__ = ["Report", "gone", "looser", "stricter"]
class Report:
    def write(self, out, formats="json"): ...
def gone(): ...
def looser(a): ...
def stricter(a): ...
"""

PLUGIN = """
import pytest
def pytest_addoption(parser):
    parser.getgroup("bfcov").addoption("--bfcov-limit", type=float)
    parser.addini("bfcov_out", "the folder")
def pytest_configure(config):
    config.addinivalue_line("markers", "no_bfcov: leave out")
@pytest.fixture(scope="session")
def coverage(): ...
"""


def describe_made_up(tree, package, plugin):
    folder = tree / "python" / "bfcov"
    folder.mkdir(parents=True)
    shutil.copy(ROOT / "pyproject.toml", tree)
    (folder / "__init__.py").write_text(package)
    (folder / "_plugin.py").write_text(plugin)
    return describe(tree)


def test_only_what_breaks_a_user_is_reported(tmp_path):
    package = PACKAGE.replace('"gone"', '"added"') + "def added(a): ...\n"
    package = package.replace('out, formats="json"', 'out, *, formats="html", prefix=None')
    package = package.replace("looser(a)", "looser(a=1)").replace("stricter(a)", "stricter(a, b)")
    plugin = PLUGIN.replace("float", "int").replace("bfcov_", "other_").replace("no_bfcov", "other")
    plugin = plugin.replace('scope="session"', "")

    release = describe_made_up(tmp_path / "release", PACKAGE, PLUGIN)
    assert broken(release, describe_made_up(tmp_path / "today", package, plugin)) == {
        "bfcov.gone",
        "bfcov.Report.write takes formats at position 1",
        "bfcov.Report.write defaults formats to 'json'",
        "bfcov.stricter requires b",
        "pytest --bfcov-limit is float, by default None",
        "pytest ini bfcov_out is string, by default None",
        "pytest marker no_bfcov",
        "pytest fixture coverage [session scope]",
    }
