"""The questions of each benchmark. They run under NetCov's old Pybatfish too."""

import time
from collections.abc import Callable
from typing import Any

from pybatfish.client import restv2helper
from pybatfish.datamodel import HeaderConstraints


def nodes(bf: Any, pattern: str) -> list[str]:
    return sorted(bf.q.nodeProperties(nodes=pattern, properties="Configuration_Format").answer().frame().Node)


def default_route(bf: Any) -> None:
    assert len(bf.q.routes(network="0.0.0.0/0").answer().frame())


def aggregate(bf: Any) -> None:
    assert len(bf.q.routes(nodes="/^spine/", network="10.0.0.0/8").answer().frame())


def suite(bf: Any) -> None:
    """The paper's three tests: default routes, a ping mesh between leaves, and the aggregate."""
    default_route(bf)
    for leaf in nodes(bf, "/^leaf/"):
        to_leaf = HeaderConstraints(dstIps=f"{leaf}[Ethernet2]")
        assert len(bf.q.traceroute(startLocation="/^leaf/[Loopback0]", headers=to_leaf).answer().frame())
    aggregate(bf)


def every_route(bf: Any) -> None:
    """Asks in parts that Batfish can hold, and leaves the rows there, since only bfcov needs them."""
    everything = nodes(bf, "/.*/")
    for start in range(0, len(everything), 30):
        work = bf.q.routes(nodes=",".join(everything[start : start + 30])).answer(background=True)
        while not (status := restv2helper.get_work_status(bf, work)["workstatuscode"]).startswith("TERMINATED"):
            time.sleep(0.1)
        assert status == "TERMINATEDNORMALLY"


WORKLOADS: dict[str, Callable[[Any], None]] = {
    "default route": default_route,
    "suite": suite,
    "every route": every_route,
}
