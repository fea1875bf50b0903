"""The rows that are added to an answer, to learn whether a test checks that they are absent."""

import ipaddress
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from .memory import Stored

_PREFIX = re.compile(r"\b\d{1,3}(?:\.\d{1,3}){3}/\d{1,2}\b")
_IP = "192.0.2.1"
_FLOW = {
    "ingressNode": "other", "ingressVrf": "default", "srcIp": _IP, "dstIp": _IP, "srcPort": 1, "dstPort": 1,
    "ipProtocol": "UDP", "dscp": 0, "ecn": 0, "fragmentOffset": 0, "packetLength": 512,
}  # fmt: skip
_ROUTE = {"network": "192.0.2.0/24", "originatorIp": _IP, "originType": "igp", "protocol": "bgp"}
_MADE_UP: dict[str, Any] = {
    "Node": {"id": "node-other", "name": "other"},
    "Interface": {"hostname": "other", "interface": "other"},
    "Flow": _FLOW,
    "BgpRoute": _ROUTE,
    "Ip": _IP,
    "Prefix": "192.0.2.0/24",
    "NextHop": {"type": "ip", "ip": _IP},
    "Integer": 0,
    "Long": 0,
    "Boolean": False,
    "String": "other",
    "FileLines": {"filename": "other", "lines": [1]},
}
#: Columns that must agree with what a question asked for, by the parameter that says so.
_ASKED_FOR = {
    "Established_Status": "status",
    "Configured_Status": "status",
    "Session_Status": "statuses",
    "Action": "action",
    "Network": "network",
}


def made_up_row(stored: Stored) -> dict[str, Any]:
    """Returns a row for an answer that has none."""
    row: dict[str, Any] = {}
    for column, schema in stored.schemas.items():
        asked = stored.params.get(_ASKED_FOR.get(column, ""))
        if isinstance(asked, str):
            row[column] = asked if column == "Network" else asked.upper()
        elif schema.endswith("<Trace>"):
            disposition = "DENIED_IN" if "fail" in str(stored.params.get("actions")).lower() else "ACCEPTED"
            row[column] = [{"disposition": disposition, "hops": [{"node": _MADE_UP["Node"], "steps": []}]}]
        else:
            row[column] = [] if schema.startswith(("List", "Set")) else _MADE_UP.get(schema)
    return row


@dataclass(frozen=True)
class Stranger:
    """A route that a VRF does not have. If longer is set, it stands for those within the prefix."""

    node: str
    vrf: str
    network: str
    longer: bool = False

    def row(self, like: dict[str, Any]) -> dict[str, Any]:
        network = ipaddress.IPv4Network(self.network)
        shown = list(network.subnets())[-1] if self.longer else network
        return {**like, "Node": {"id": f"node-{self.node}", "name": self.node}, "VRF": self.vrf, "Network": str(shown)}


def prefixes_in(texts: Iterable[str]) -> set[str]:
    found = set()
    for prefix in {match for text in texts for match in _PREFIX.findall(text)}:
        try:
            found.add(str(ipaddress.IPv4Network(prefix)))
        except ValueError:  # such as an interface's address
            continue
    return found


def strangers(
    stored: Stored, nodes: Collection[str], known: Collection[str], named: Collection[str]
) -> Iterator[Stranger]:
    """Yields the routes that an answer lacks, for the prefixes that other routers have or the test names."""
    present = {(row["Node"]["name"], row["VRF"], row["Network"]) for row in stored.rows}
    places = {(node, vrf) for node, vrf, _ in present}
    listed = {node for node, _ in places}
    places |= {(node, "default") for node in nodes if node not in listed}
    prefixes = {*known, *named, *(network for _, _, network in present)}
    one_prefix = str(stored.params.get("prefixMatchType", "EXACT")).upper() == "EXACT" and stored.params.get("network")
    if one_prefix:
        prefixes, named = prefixes_in([one_prefix]), ()
    # Those that the test names come first, since a budget may end the search.
    for network in sorted(prefixes, key=lambda network: (network not in named, network)):
        for node, vrf in sorted(places):
            if (node, vrf, network) not in present:
                yield Stranger(node, vrf, network)
            if network in named and not network.endswith("/32"):
                yield Stranger(node, vrf, network, longer=True)
