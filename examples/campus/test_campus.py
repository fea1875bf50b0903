"""An ordinary Pybatfish suite. It knows nothing of bfcov, and leaves a good deal untested."""

from pybatfish.datamodel import BgpRoute, HeaderConstraints


def test_data_centre_has_a_default_route(bf):
    routes = bf.q.routes(nodes="dc", network="0.0.0.0/0").answer().frame()
    assert set(routes.Protocol) == {"ospfE2"}


def test_our_block_is_aggregated(bf):
    routes = bf.q.bgpRib(nodes="edge", network="198.51.100.0/24").answer().frame()
    assert list(routes.Protocol) == ["aggregate"]


def test_martians_are_rejected(bf):
    martian = BgpRoute(network="10.1.0.0/16", originatorIp="192.0.2.1", originType="igp", protocol="bgp")
    question = bf.q.testRoutePolicies(nodes="edge", policies="FROM-ISP", direction="in", inputRoutes=[martian])
    assert list(question.answer().frame().Action) == ["DENY"]


def test_web_servers_are_reachable(bf):
    https = HeaderConstraints(srcIps="203.0.113.200", dstIps="198.51.100.10", applications="https")
    flows = bf.q.traceroute(startLocation="@enter(edge[GigabitEthernet0/0])", headers=https).answer().frame()
    assert [trace.disposition for trace in flows.Traces[0]] == ["DELIVERED_TO_SUBNET"] * 2


def test_telnet_is_blocked(bf):
    telnet = HeaderConstraints(srcIps="203.0.113.200", dstIps="198.51.100.10", applications="telnet")
    results = bf.q.testFilters(nodes="edge", filters="INTERNET-IN", headers=telnet).answer().frame()
    assert set(results.Action) == {"DENY"}
