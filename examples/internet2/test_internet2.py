"""The six Internet2 tests of the NetCov paper: Bagpipe's three, then the three that coverage led to."""

from collections import defaultdict

import pytest
from pybatfish.datamodel import BgpRoute

import bfcov

BLOCK_TO_EXTERNAL = "11537:888"
# Subnets that start so are known only to the router that has them.
LOCAL = ("4.", "10.10.10.", "64.57.22.")


def route(network="8.8.8.0/24", path=(2914,), communities=()):
    attributes = {"originatorIp": "0.0.0.0", "originType": "igp", "protocol": "bgp", "nextHopIp": "0.0.0.1"}
    return BgpRoute(network=network, asPath=[[asn] for asn in path], communities=list(communities), **attributes)


def permitted(bf, peers, direction, routes):
    """Returns the nodes, policies and prefixes that get through, of the peers that have a SANITY policy."""
    side, sanity = ("importPolicy", "SANITY-IN") if direction == "in" else ("exportPolicy", "SANITY-OUT")
    chains = defaultdict(list)
    for (node, _), family in peers.items():
        if sanity in family.get(side + "Sources", []):
            chains[node].append(f'"{family[side]}"')
    assert chains
    found = set()
    for node, policies in chains.items():
        question = bf.q.testRoutePolicies(
            nodes=node, policies=",".join(policies), direction=direction, inputRoutes=routes
        )
        rows = question.answer().frame().itertuples()
        found |= {(node, row.Policy_Name, row.Input_Route.network) for row in rows if row.Action == "PERMIT"}
    return found


@pytest.fixture(scope="module")
def bgp_rib(bf):
    with bfcov.paused():
        return bf.q.bgpRib(vrfs="default", status="/.*/").answer().frame()


def test_block_to_external(bf, external_peers, bgp_rib):
    sample = sorted(set(bgp_rib.Network))[::200]
    assert not permitted(
        bf, external_peers, "out", [route(prefix, communities=[BLOCK_TO_EXTERNAL]) for prefix in sample]
    )


def test_no_martian(bf, external_peers):
    martians = ["10.0.0.0/8", "127.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16"]
    assert not permitted(bf, external_peers, "in", [route(prefix) for prefix in martians])


def test_route_preference(bgp_rib, announcements):
    """Where several neighbours offer a prefix, every router picks the offer of the highest local preference."""
    neighbours = defaultdict(set)
    for announcement in announcements:
        neighbours[announcement["network"]].add(announcement["srcIp"])
    contested = bgp_rib[bgp_rib.Network.map(lambda prefix: len(neighbours[prefix]) > 1)]
    best = contested[contested.Status.map(lambda status: "BEST" in status)]
    bfcov.tested(best)
    highest = contested.groupby(["Node", "Network"]).Local_Pref.max()
    assert len(best) and all(row.Local_Pref == highest[row.Node, row.Network] for row in best.itertuples())


def test_sanity_in(bf, external_peers):
    """Routes with a private, commercial or NLR AS, and Internet2's own prefixes, are rejected."""
    forbidden = [route(path=[64512]), route(path=[701]), route(path=[19401]), route("64.57.16.0/20")]
    assert not permitted(bf, external_peers, "in", forbidden)


def test_peer_specific_route(bf, external_peers, announcements, bgp_rib):
    """What a peer announces and its own policy allows is in the RIB, from that peer."""
    offers = defaultdict(list)
    for offer in announcements:
        offers[offer["dstNode"], offer["srcIp"]].append(offer)
    allowed = set()
    for node, address in offers.keys() & external_peers.keys():
        routes = [route(o["network"], [hop[0] for hop in o["asPath"]], o["communities"]) for o in offers[node, address]]
        policy = '"{importPolicy}"'.format(**external_peers[node, address])
        with bfcov.paused():
            rows = (
                bf.q.testRoutePolicies(nodes=node, policies=policy, direction="in", inputRoutes=routes).answer().frame()
            )
        allowed |= {(node, address, row.Input_Route.network) for row in rows.itertuples() if row.Action == "PERMIT"}
    keys = list(zip(bgp_rib.Node, bgp_rib.Received_From_IP, bgp_rib.Network, strict=True))
    bfcov.tested(bgp_rib[[key in allowed for key in keys]])
    assert allowed and allowed <= set(keys)


def test_interface_reachability(bf):
    """Every router has a route to every subnet that is attached to one."""
    with bfcov.paused():
        routes = bf.q.routes(vrfs="default").answer().frame()
    subnets = routes[(routes.Protocol == "connected") & ~routes.Network.str.startswith(LOCAL)].Network
    attached = routes[routes.Network.isin(subnets)]
    bfcov.tested(attached)
    reach = attached.groupby("Network").Node.nunique()
    assert list(reach[reach < routes.Node.nunique()].index) == []
