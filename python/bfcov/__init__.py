"""Test coverage for network configurations.

Under pytest, add ``--bfcov``. In a script or a notebook, use :class:`Coverage`.
"""

from typing import TYPE_CHECKING, Any

from ._binary import Error
from ._coverage import Coverage
from ._recorder import paused, tested

if TYPE_CHECKING:
    from ._netcov import NetCovSession

__all__ = ["Coverage", "Error", "NetCovSession", "paused", "tested"]


def __getattr__(name: str) -> Any:
    # pytest imports this package on every run, and Pybatfish takes a second to import.
    if name == "NetCovSession":
        from ._netcov import NetCovSession

        return NetCovSession
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
