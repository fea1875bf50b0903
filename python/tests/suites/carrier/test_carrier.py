import ipaddress

import pytest
from pybatfish.datamodel import BgpRouteConstraints, HeaderConstraints, PathConstraints


def dispositions(bf, start, **headers):
    flows = bf.q.traceroute(startLocation=start, headers=HeaderConstraints(**headers)).answer().frame()
    return {trace.disposition for trace in flows.Traces[0]}


def test_the_peer_learns_only_our_block(rib):
    assert rib.query("Node == 'peer' and Protocol == 'bgp'").Network.tolist() == ["172.20.0.0/16"]


def test_the_block_has_a_med(bgp):
    assert bgp.loc["peer", "172.20.0.0/16"].Metric == 20


def test_peer_routes_are_preferred(bgp):
    assert bgp.loc["agg", "198.51.100.0/24"].Local_Pref == 150


def test_the_web_rack_is_tagged(bgp):
    assert "65011:80" in bgp.loc["pe", "172.20.1.0/24"].Communities


def test_the_far_prefix_is_prepended(bgp):
    assert len(bgp.loc["pe", "203.0.113.0/24"].AS_Path.split()) > 1


@pytest.mark.parametrize(
    ("node", "prefix"),
    [("pe", "192.168.7.0/24"), ("agg", "172.20.9.0/24"), ("tor", "198.18.0.0/15"), ("pe", "10.89.0.0/16")],
)
def test_kept_out(rib, node, prefix):
    assert not ((rib.Node == node) & (rib.Network == prefix)).any()


def test_agg_has_a_way_to_the_second_rack(bf):
    bf.asserts.assert_no_forwarding_loops()
    assert len(bf.q.routes(nodes="agg", network="172.20.2.0/24").answer().frame())


def test_a_tagged_static_is_redistributed(rib):
    (route,) = rib[(rib.Node == "pe") & (rib.Network == "10.88.0.0/16")].to_dict("records")
    assert route["Protocol"].startswith("ospfE") and route["Metric"] >= 40


def test_the_core_link_is_costly(rib):
    assert rib[(rib.Node == "pe") & (rib.Network == "10.255.0.2/32")].Metric.min() > 20


def test_sessions_are_up(bf):
    sessions = bf.q.bgpSessionStatus().answer().frame()
    assert list(sessions.Established_Status) == ["ESTABLISHED"] * 6


def test_no_session_is_down(bf):
    bf.asserts.assert_no_unestablished_bgp_sessions()


def test_ospf_neighbours(bf):
    edges = bf.q.ospfEdges(nodes="pe").answer().frame()
    assert {remote.hostname for remote in edges.Remote_Interface} == {"agg"}


def test_the_web_rack_is_reachable(bf):
    paths = PathConstraints(startLocation="@enter(peer[ge-0/0/1.0])")
    https = HeaderConstraints(srcIps="198.51.100.7", dstIps="172.20.1.80", applications="https")
    assert bf.q.reachability(pathConstraints=paths, headers=https, actions="failure").answer().frame().empty


def test_ssh_from_outside_fails(bf):
    start = "@enter(peer[ge-0/0/1.0])"
    assert dispositions(bf, start, srcIps="198.51.100.7", dstIps="172.20.1.80", applications="ssh") == {"DENIED_IN"}


def test_admins_may_use_ssh(bf):
    ssh = {"srcIps": "172.20.30.11", "dstIps": "172.20.1.1", "applications": "ssh"}
    assert dispositions(bf, "@enter(agg[Vlan30])", **ssh) == {"ACCEPTED"}


def test_users_reach_the_peer(bf):
    web = {"srcIps": "172.20.30.20", "dstIps": "198.51.100.1", "applications": "http"}
    assert dispositions(bf, "@enter(agg[Vlan30])", **web) == {"ACCEPTED"}


def test_blocked_users_are_denied(bf):
    bf.asserts.assert_filter_denies("GUARD", HeaderConstraints(srcIps="172.20.30.64/26,172.20.30.128/26"))


def test_no_bogon_is_accepted(bf):
    bogons = BgpRouteConstraints(prefix=["10.0.0.0/8:8-32", "192.168.0.0/16:16-32"])
    search = bf.q.searchRoutePolicies(nodes="pe", policies="PEER-IN", inputConstraints=bogons, action="permit")
    assert search.answer().frame().empty


def test_racks_announce_no_private_lan(bf):
    lans = BgpRouteConstraints(prefix=["192.168.0.0/16:16-32"])
    search = bf.q.searchRoutePolicies(nodes="agg", policies="FROM-TOR", inputConstraints=lans, action="permit")
    assert search.answer().frame().empty


def test_clocks_and_names(bf):
    nodes = bf.q.nodeProperties().answer().frame().set_index("Node")
    assert len(nodes.NTP_Servers["pe"]) == 2
    assert nodes.NTP_Servers["agg"] and nodes.DNS_Servers["peer"] == ["198.51.100.53"]


def test_the_gateway(bf):
    group = bf.q.hsrpProperties().answer().frame().iloc[0]
    assert group.Priority > 100 and group.Virtual_Addresses == ["172.20.30.1"]


def test_every_link_is_a_31(bf):
    for _, port in bf.q.interfaceProperties(nodes="agg,pe").answer().frame().iterrows():
        if port.Description:
            assert ipaddress.ip_interface(port.Primary_Address).network.prefixlen == 31


def test_agg_uses_multipath(bf):
    assert bf.q.bgpProcessConfiguration(nodes="agg").answer().frame().Multipath_EBGP.all()
