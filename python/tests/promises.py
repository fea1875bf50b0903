"""Print what the Python package in a tree promises to users, a promise a line: promises.py TREE.

internal/compat says how the lines are read. This imports the tree's package, so it needs a process of its own.
"""

import argparse
import contextlib
import importlib
import inspect
import io
import os
import re
import sys
import tempfile
from pathlib import Path

import pytest

Parameter = inspect.Parameter


def is_ours(value):
    return getattr(value, "__module__", "").partition(".")[0] == "bfcov"


def describe(name, value):
    yield name
    if inspect.isclass(value):
        yield from describe_class(name, value)
    elif inspect.isfunction(value):
        yield from describe_arguments(name, value)


def describe_class(name, cls):
    members = {}
    for base in reversed(cls.__mro__[:-1]):
        if is_ours(base):
            members.update(inspect.get_annotations(base))
            members.update(vars(base))
        else:
            yield f"{name} derives from {base.__name__}"
    if cls.__name__.startswith("_"):  # users meet it as an attribute, such as NetCovSession.cov, and never make one
        members.pop("__init__", None)
    for member, value in members.items():
        is_special = member.startswith("__") and inspect.isfunction(value) and "annotate" not in member
        if is_special or not member.startswith("_"):
            yield from describe(f"{name}.{member}", value if is_ours(value) else None)


def describe_arguments(name, function):
    if inspect.isgeneratorfunction(inspect.unwrap(function)) and not inspect.isgeneratorfunction(function):
        yield f"{name} is a context manager"
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for position, parameter in enumerate(parameters):
        if parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            yield f"{name} takes any {parameter.kind.description} argument"
            continue
        if parameter.kind != Parameter.KEYWORD_ONLY:
            yield f"{name} takes {parameter.name} at position {position}"
        if parameter.kind != Parameter.POSITIONAL_ONLY:
            yield f"{name} takes {parameter.name} by name"
        if parameter.default is Parameter.empty:
            yield f"{name} requires {parameter.name}"
        else:
            yield f"{name} defaults {parameter.name} to {parameter.default!r}"


def describe_package():
    package = importlib.import_module("bfcov")
    for name in package.__all__:
        yield from describe(f"bfcov.{name}", getattr(package, name))


class Options:
    """Stands in for pytest's parser, which has no public list of what it was given."""

    def __init__(self):
        self.lines = []

    def getgroup(self, *args, **kwargs):
        return self

    def addoption(self, *flags, **attributes):
        action = argparse.ArgumentParser().add_argument(*flags, **attributes)
        kind = "a switch" if action.nargs == 0 else getattr(action.type, "__name__", "str")
        self.lines += [f"pytest {flag} is {kind}, by default {action.default!r}" for flag in flags]

    def addini(self, name, help, type="string", default=None, **kwargs):
        self.lines.append(f"pytest ini {name} is {type}, by default {default!r}")


def markers_and_fixtures(*flags):
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    with tempfile.TemporaryDirectory() as empty, contextlib.redirect_stdout(io.StringIO()) as listing:
        for option in ("--markers", "--fixtures"):
            assert pytest.main([option, "--color=no", "-p", "no:cacheprovider", *flags, empty]) == 0
    markers = re.findall(r"^@pytest\.mark\.(\w+)", listing.getvalue(), re.MULTILINE)
    fixtures = re.findall(r"^(\w+(?: \[\w+ scope\])?) -- ", listing.getvalue(), re.MULTILINE)
    return {f"pytest marker {marker}" for marker in markers} | {f"pytest fixture {fixture}" for fixture in fixtures}


def describe_entry_points(project):
    for command, _ in entry_points(project, "project.scripts"):
        yield f"the package installs the command {command}"
    for name, module in entry_points(project, "project.entry-points.pytest11"):
        yield f"pytest loads the plugin {name}"
        yield from markers_and_fixtures("-p", module) - markers_and_fixtures()
        options = Options()
        importlib.import_module(module).pytest_addoption(options)
        yield from options.lines


def entry_points(project, table):
    """Python 3.10 has no reader of TOML."""
    body = project.partition(f"[{table}]\n")[2].partition("\n[")[0]
    return re.findall(r'^(\S+) = "(.*)"', body, re.MULTILINE)


def main(tree):
    sys.path.insert(0, str(tree / "python"))
    lines = {*describe_entry_points((tree / "pyproject.toml").read_text()), *describe_package()}
    print("\n".join(sorted(lines)))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
