import pytest
from pybatfish.datamodel import HeaderConstraints


def routes(bf, node, prefix, **narrower):
    return bf.q.routes(nodes=node, network=prefix, **narrower).answer().frame()


def traces(bf, start, **headers):
    return bf.q.traceroute(startLocation=start, headers=HeaderConstraints(**headers)).answer().frame().Traces[0]


@pytest.mark.parametrize(
    ("node", "prefix"),
    [
        ("core", "198.51.100.0/24"),
        ("core", "203.0.113.0/24"),
        ("isp", "10.40.0.0/24"),
        ("branch", "10.255.0.1/32"),
        ("branch", "10.255.0.3/32"),
    ],
)
def test_has(bf, node, prefix):
    assert not routes(bf, node, prefix).empty


def test_the_core_is_known_by_ospf(bf):
    assert set(routes(bf, "branch", "10.255.0.3/32").Protocol) == {"ospf"}


def test_east_is_known_by_ospf(bf):
    assert len(routes(bf, "west", "10.255.0.1/32", protocols="ospf"))


def test_we_leave_by_east(bf):
    assert [hop.ip for hop in routes(bf, "core", "198.51.100.0/24").Next_Hop] == ["10.255.0.1"]


def test_the_best_route_is_preferred(bf):
    best = bf.q.bgpRib(nodes="core", network="198.51.100.0/24", status="BEST").answer().frame()
    assert best.Local_Pref.max() == 200


def test_the_isp_has_two_ways(bf):
    assert len(bf.q.bgpRib(nodes="isp", network="10.40.0.0/24", status="BEST,BACKUP").answer().frame()) == 2


def test_the_branch_gets_out(bf):
    assert all(t.disposition == "ACCEPTED" for t in traces(bf, "branch[GigabitEthernet0/1]", dstIps="198.51.100.1"))


def test_the_branch_goes_by_east(bf):
    (trace,) = traces(bf, "branch[GigabitEthernet0/1]", dstIps="198.51.100.1")
    assert [hop.node for hop in trace.hops] == ["branch", "core", "east", "isp"]


def test_the_web_gets_in(bf):
    (trace,) = traces(bf, "isp[GigabitEthernet0/2]", dstIps="10.40.0.1", applications="http")
    assert trace.disposition == "ACCEPTED"


def test_telnet_does_not(bf):
    (trace,) = traces(bf, "isp[GigabitEthernet0/2]", dstIps="10.40.0.1", applications="telnet")
    assert trace.disposition != "ACCEPTED"


def test_the_core_has_both_edges(bf):
    assert set(bf.q.bgpEdges(nodes="core").answer().frame().Remote_Node) == {"east", "west"}


def test_every_link_has_one_subnet(bf):
    ports = bf.q.interfaceProperties().answer().frame()
    subnets = dict(zip(map(str, ports.Interface), ports.Primary_Network, strict=True))
    assert subnets["east[GigabitEthernet0/1]"] == subnets["west[GigabitEthernet0/1]"]
