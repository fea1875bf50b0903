"""Load a snapshot and ask the questions on standard input: ask.py URL NETWORK SNAPSHOT DIR.

Each line is a call on Pybatfish's ``bf.q``. One that starts with ``!`` is expected to fail.
"""

import logging
import sys
from urllib.parse import urlsplit

import pybatfish.datamodel
from pybatfish.client.session import Session
from pybatfish.exception import BatfishException


def main(url: str, network: str, snapshot: str, folder: str) -> None:
    logging.getLogger("pybatfish").setLevel(logging.ERROR)
    address = urlsplit(url)
    bf = Session(host=address.hostname or "", port_v2=address.port or 9996)
    bf.set_network(network)
    bf.init_snapshot(folder, name=snapshot, overwrite=True)
    for line in sys.stdin.read().splitlines():
        question = eval("bf.q." + line.lstrip("!"), {"bf": bf, **vars(pybatfish.datamodel)})
        try:
            question.answer()
        except BatfishException:
            if not line.startswith("!"):
                raise


if __name__ == "__main__":
    main(*sys.argv[1:])
