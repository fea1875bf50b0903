"""A suite on Junos and EOS, written in as many ways as it has tests. truth.json has the lines that each needs."""

import functools
import ipaddress
import unittest

import pytest
from pybatfish.datamodel import BgpRoute, HeaderConstraints, PathConstraints

OURS = ("border", "hub", "access")
FROM_OUTSIDE = "@enter(transit[Ethernet2])"
_tables = {}


@functools.lru_cache
def bgp_routes(bf):
    return {(row.Node, row.Network): row for row in bf.q.bgpRib().answer().frame().itertuples()}


def ports(bf):
    if "ports" not in _tables:
        _tables["ports"] = bf.q.interfaceProperties().answer().frame()
    return _tables["ports"]


def to_the_shop(application):
    return HeaderConstraints(srcIps="198.51.100.9", dstIps="100.70.1.9", applications=[application])


@pytest.mark.parametrize(("node", "prefix"), [("access", "198.51.100.0/24"), ("transit", "100.70.0.0/16")])
def test_has_prefix(prefixes_by_node, node, prefix):
    assert prefix in prefixes_by_node[node]


def test_open_lab_is_known(prefixes_by_node):
    assert all("10.90.0.0/16" in prefixes_by_node[node] for node in OURS)


def test_closed_lab_is_not(prefixes_by_node):
    assert [node for node, prefixes in prefixes_by_node.items() if "10.91.0.0/16" in prefixes] == ["hub"]


def test_no_bogons_inside(bf):
    networks = bf.q.routes(nodes="border").answer().frame().Network.map(ipaddress.ip_network)
    assert not any(network.subnet_of(ipaddress.ip_network("192.168.0.0/16")) for network in networks)


def test_specifics_stay_in(bf):
    assert len(bf.q.routes(nodes="transit", network="100.70.1.0/24").answer()) == 0


def test_transit_is_not_preferred(bf):
    assert bgp_routes(bf)["hub", "198.51.100.0/24"].Local_Pref < 100


def test_shops_are_tagged(bf):
    assert "65010:70" in bgp_routes(bf)["border", "100.70.1.0/24"].Communities


def test_path_is_prepended(bf):
    assert bgp_routes(bf)["transit", "100.70.0.0/16"].AS_Path.split().count("65010") == 3


def test_cost_to_access(bf):
    [row] = bf.q.routes(nodes="border", network="10.255.0.3/32").answer()["answerElements"][0]["rows"]
    assert row["Metric"] > 50


def test_shop_has_jumbo_frames(bf):
    frame = ports(bf)
    assert frame[frame.Interface.astype(str) == "access[Vlan70]"].MTU.tolist() == [9000]


def test_edge_ports_come_up_at_once(bf):
    frame = ports(bf)
    assert frame[frame.Access_VLAN == 70].Spanning_Tree_Portfast.all()


@pytest.mark.usefixtures("with_session")
class TestSettings(unittest.TestCase):
    def setUp(self):
        self.nodes = self.bf.q.nodeProperties(nodes=",".join(OURS)).answer().frame()

    def test_first_time_server(self):
        for servers in self.nodes.NTP_Servers:
            self.assertIn("10.200.0.1", servers)

    def test_two_log(self):
        self.assertEqual(sum(bool(servers) for servers in self.nodes.Logging_Servers), 2)


def test_hub_has_two_clients(bf):
    sessions = bf.q.bgpSessionStatus(nodes="hub", status="ESTABLISHED").answer().frame()
    assert sorted(sessions.Remote_Node) == ["access", "border"]


def test_ospf_neighbours(bf):
    edges = bf.q.ospfEdges(nodes="access").answer().frame()
    assert {edge.hostname for edge in edges.Remote_Interface} == {"hub"}


def test_web_gets_to_the_shop(bf):
    [traces] = bf.q.traceroute(startLocation=FROM_OUTSIDE, headers=to_the_shop("https")).answer().frame().Traces
    assert {trace.disposition for trace in traces} <= {"DELIVERED_TO_SUBNET", "ACCEPTED"}


def test_nobody_logs_in_from_outside(bf):
    headers = HeaderConstraints(srcIps="198.51.100.9", dstIps="100.70.1.1", applications=["ssh"])
    question = bf.q.reachability(pathConstraints=PathConstraints(startLocation=FROM_OUTSIDE), headers=headers)
    assert question.answer().frame().empty


def test_shop_filter(bf):
    bf.asserts.assert_filter_permits("SHOP", HeaderConstraints(ipProtocols="tcp", dstPorts="443"))


def test_policy_drops_a_bogon(bf):
    route = BgpRoute(network="172.20.0.0/16", originatorIp="203.0.113.1", originType="igp", protocol="bgp")
    question = bf.q.testRoutePolicies(nodes="border", policies="FROM-TRANSIT", direction="in", inputRoutes=[route])
    assert question.answer().frame().iloc[0]["Action"] == "DENY"


def test_only_prints(bf):
    print(ports(bf).head())
