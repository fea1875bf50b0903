"""Print the statement coverage of each Go package: statements.py [--floors] PROFILE.

With --floors, fail if the total or a package is too low.
"""

import argparse
import posixpath
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

TOTAL_FLOOR = 90
PACKAGE_FLOOR = 80
TEST_SUPPORT = ("internal/compat/", "internal/lintrules/", "internal/playback/", "internal/scenario/")


@dataclass
class Count:
    covered: int = 0
    statements: int = 0

    def is_under(self, floor: int) -> bool:
        return 100 * self.covered < floor * self.statements

    def __str__(self) -> str:
        tenths = 1000 * self.covered // self.statements  # rounded down, so that a miss never shows as the floor
        return f"{tenths / 10:5.1f}% of {self.statements:5}"


def read_packages(profile: str) -> dict[str, Count]:
    """A profile lists a block once for each test binary, and it is covered if any of them ran it."""
    sizes: dict[str, int] = {}
    ran: set[str] = set()
    for line in profile.splitlines()[1:]:
        block, size, runs = line.rsplit(" ", 2)
        sizes[block] = int(size)
        if int(runs):
            ran.add(block)

    packages: dict[str, Count] = defaultdict(Count)
    for block, statements in sizes.items():
        path = block.removeprefix("bfcov/")
        if statements and not path.startswith(TEST_SUPPORT):
            count = packages[posixpath.dirname(path)]
            count.statements += statements
            count.covered += statements if block in ran else 0
    return packages


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--floors", action="store_true")
    parser.add_argument("profile", type=Path)
    arguments = parser.parse_args()

    packages = read_packages(arguments.profile.read_text())
    if not packages:
        sys.exit(f"{arguments.profile} has no statements")
    total = Count(sum(c.covered for c in packages.values()), sum(c.statements for c in packages.values()))
    rows = [(name, packages[name], PACKAGE_FLOOR) for name in sorted(packages)]
    rows.append(("total", total, TOTAL_FLOOR))

    print("Statement coverage")
    width = max(len(name) for name, _, _ in rows)
    for name, count, floor in rows:
        remark = f"  under {floor}%" if count.is_under(floor) else ""
        print(f"{name:{width}} {count}{remark}")
    too_low = [name for name, count, floor in rows if count.is_under(floor)]
    if too_low and arguments.floors:
        sys.exit(f"FAIL: statement coverage is too low: {', '.join(too_low)}")


if __name__ == "__main__":
    main()
