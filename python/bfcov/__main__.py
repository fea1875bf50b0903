"""The bfcov command."""

import os
import subprocess
import sys

from ._binary import Error, find


def main() -> None:
    try:
        command = [find(), *sys.argv[1:]]
    except Error as error:
        sys.exit(f"bfcov: {error}")
    if os.name == "nt":  # there, exec returns to the shell at once
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
