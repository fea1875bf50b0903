"""Times NetCov on a workload, and prints the figures as JSON: peer.py HOST PORT SNAPSHOT_DIR WORKLOAD.

It leaves the snapshot and its answered questions in Batfish. docs/performance.md says how to set it up.
"""

import json
import logging
import resource
import sys
import time
from typing import Any

from netcov import NetCovSession, coverage
from netcov.algorithm.coverage import weak_coverage
from pybatfish.client import restv2helper
from workloads import WORKLOADS

answers: list[int] = []


def adapt() -> None:
    """Lets NetCov run on today's Batfish, and do the same work as bfcov."""
    fetch, convert = restv2helper.get_answer, coverage.convert_traceroute_traces

    def get_answer(*args: Any, **kwargs: Any) -> Any:
        answer = fetch(*args, **kwargs)
        table = answer["answerElements"][0]
        answers.append(len(table.get("rows", [])))
        columns = {column["name"]: column for column in table.get("metadata", {}).get("columnMetadata", [])}
        if "Next_Hop" in columns and "Next_Hop_IP" not in columns:
            # Batfish has dropped the two columns that NetCov reads.
            for name in ("Next_Hop_IP", "Next_Hop_Interface"):
                table["metadata"]["columnMetadata"].append({**columns["VRF"], "name": name})
            for row in table.get("rows", []):
                unnamed = "null_interface" if row["Next_Hop"]["type"] == "discard" else "dynamic"
                row["Next_Hop_IP"] = row["Next_Hop"].get("ip", "AUTO/NONE(-1l)")
                row["Next_Hop_Interface"] = row["Next_Hop"].get("interface", unnamed)
        return answer

    def convert_each_flow(frames: list[Any]) -> Any:  # NetCov reads only a frame's first
        return convert([flow.reset_index() for frame in frames for _, flow in frame.groupby(level=0)])

    restv2helper.get_answer, coverage.convert_traceroute_traces = get_answer, convert_each_flow


def main(host: str, port: str, folder: str, workload: str) -> None:
    adapt()
    logging.disable()
    bf = NetCovSession(host=host, port_v2=int(port))
    bf.set_network("bfcov-bench")
    bf.init_snapshot(folder, name="peer", overwrite=True, enable_cov=False)
    bf.generate_dataplane()

    answers.clear()
    start = time.monotonic()
    bf.cov = coverage.Coverage(bf, folder)
    seconds, for_model = time.monotonic() - start, len(answers)
    # NetCov reads each answer as the test gets it. That time is not counted against it.
    WORKLOADS[workload](bf)
    del answers[for_model:]
    start = time.monotonic()
    bf.cov.result()
    weak_coverage(bf.cov.model, list(bf.cov.trace), [])
    seconds += time.monotonic() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(json.dumps({"seconds": seconds, "questions": len(answers), "rows": sum(answers), "peak": peak}))


if __name__ == "__main__":
    main(*sys.argv[1:])
