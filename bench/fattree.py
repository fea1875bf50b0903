"""Writes the NetCov paper's data centre, a k-ary fat-tree in Cisco IOS: fattree.py K DIR [--wan].

Every link runs eBGP with four-way ECMP. Each leaf originates a /24. Each spine takes a default route
from the WAN, and aggregates the leaves' prefixes into 10.0.0.0/8. The WAN is a file of announcements,
or with --wan a router.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from ipaddress import IPv4Network
from itertools import product
from pathlib import Path

WAN_AS = 65000
POINT_TO_POINT = "255.255.255.254"


def cables(k: int) -> Iterator[tuple[str, str]]:
    half = range(k // 2)
    for pod, agg, other in product(range(k), half, half):
        yield f"leaf-{pod}-{other}", f"agg-{pod}-{agg}"
        yield f"agg-{pod}-{agg}", f"spine-{agg * len(half) + other}"


def write(k: int, folder: Path, wan_router: bool = False) -> None:
    names = sorted({name for cable in cables(k) for name in cable})
    asn = {name: 1000 + i for i, name in enumerate(names)}
    ports: dict[str, list[str]] = defaultdict(list)
    bgp: dict[str, list[str]] = defaultdict(list)
    rest: dict[str, list[str]] = defaultdict(list)
    links = IPv4Network("100.64.0.0/10").subnets(new_prefix=31)

    for name, subnet in zip(names, IPv4Network("10.0.0.0/8").subnets(new_prefix=24), strict=False):
        if name.startswith("leaf"):
            ports[name] += [f"{subnet[2]} {POINT_TO_POINT}", f"{subnet[4]} {POINT_TO_POINT}"]
            bgp[name].append(f"network {subnet[0]} mask {subnet.netmask}")
            rest[name].append(f"ip route {subnet[0]} {subnet.netmask} Null0")
    for cable, link in zip(cables(k), links, strict=False):
        for near, far in ((0, 1), (1, 0)):
            ports[cable[near]].append(f"{link[near]} {POINT_TO_POINT}")
            bgp[cable[near]] += [
                f"neighbor {link[far]} remote-as {asn[cable[far]]}",
                f"neighbor {link[far]} send-community",
            ]
    announcements = []
    for name, link in zip((name for name in names if name.startswith("spine")), links, strict=False):
        ours, wan = str(link[0]), str(link[1])
        ports[name].append(f"{ours} {POINT_TO_POINT}")
        bgp[name] += [f"neighbor {wan} remote-as {WAN_AS}", f"neighbor {wan} route-map WAN-IN in"]
        bgp[name].append("aggregate-address 10.0.0.0 255.0.0.0")
        rest[name] += ["ip prefix-list ONLY-DEFAULT seq 5 permit 0.0.0.0/0", "route-map WAN-IN permit 10"]
        rest[name].append(" match ip address prefix-list ONLY-DEFAULT")
        announcements.append(default_route(name, ours, wan))
        ports["wan"].append(f"{wan} {POINT_TO_POINT}")
        bgp["wan"] += [f"neighbor {ours} remote-as {asn[name]}", f"neighbor {ours} default-originate"]

    (folder / "configs").mkdir(parents=True, exist_ok=True)
    if wan_router:
        names, asn["wan"] = [*names, "wan"], WAN_AS
        bgp["wan"] += [f"neighbor {offer['dstIp']} route-map NO-TRANSIT out" for offer in announcements]
        rest["wan"].append("route-map NO-TRANSIT deny 10")
    else:
        (folder / "external_bgp_announcements.json").write_text(json.dumps({"Announcements": announcements}))
    for i, name in enumerate(names):
        loopback = f"{10 if name.startswith('leaf') else 11}.{i // 256}.{i % 256}.1"
        lines = ["version 15.2", f"hostname {name}", "!"]
        interfaces = {"Loopback0": f"{loopback} 255.255.255.255"}
        interfaces |= {f"Ethernet{number}": address for number, address in enumerate(ports[name], 1)}
        for interface, address in interfaces.items():
            lines += [f"interface {interface}", f" ip address {address}", " no shutdown", "!"]
        lines += [f"router bgp {asn[name]}", " bgp bestpath as-path multipath-relax", " maximum-paths eibgp 4"]
        lines += [*(f" {statement}" for statement in bgp[name]), "!", *rest[name], "end", ""]
        (folder / "configs" / f"{name}.cfg").write_text("\n".join(lines))


def default_route(node: str, ours: str, wan: str) -> dict[str, object]:
    session = {"type": "ebgp_sent", "dstNode": node, "dstVrf": "default", "dstIp": ours, "srcIp": wan}
    route = {"network": "0.0.0.0/0", "nextHopIp": wan, "asPath": [[WAN_AS]], "originType": "igp", "srcProtocol": "BGP"}
    unset = {"originatorIp": "0.0.0.0", "localPreference": 0, "med": 0, "communities": [], "clusterList": []}
    return {**session, **route, **unset}


if __name__ == "__main__":
    write(int(sys.argv[1]), Path(sys.argv[2]), wan_router="--wan" in sys.argv[3:])
