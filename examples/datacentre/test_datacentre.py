"""The three data-centre tests of the NetCov paper."""

from pybatfish.datamodel import HeaderConstraints

OURS = "/^(leaf|agg|spine)/"


def nodes(bf, pattern):
    return set(bf.q.nodeProperties(nodes=pattern, properties="Configuration_Format").answer().frame().Node)


def test_default_route_check(bf):
    routes = bf.q.routes(nodes=OURS, network="0.0.0.0/0").answer().frame()
    assert set(routes.Node) == nodes(bf, OURS)


def test_tor_pingmesh(bf):
    for leaf in sorted(nodes(bf, "/^leaf/")):
        to_leaf = HeaderConstraints(dstIps=f"{leaf}[Ethernet2]")
        flows = bf.q.traceroute(startLocation="/^leaf/[Loopback0]", headers=to_leaf).answer().frame()
        assert {trace.disposition for traces in flows.Traces for trace in traces} == {"ACCEPTED"}


def test_export_aggregate(bf):
    """The WAN receives the aggregate from every spine."""
    received = bf.q.bgpRib(nodes="wan", network="10.0.0.0/8", status="/.*/").answer().frame()
    assert len(set(received.Received_From_IP)) == len(nodes(bf, "/^spine/"))
