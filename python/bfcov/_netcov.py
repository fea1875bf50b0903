"""NetCov's interface, so that its users need change only the import."""

import logging
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from pybatfish.client.session import Session

from ._coverage import Coverage


class _NetCovCoverage(Coverage):
    def __init__(self, session: Any, snapshot_path: str) -> None:
        super().__init__(session)
        self._folder = Path(snapshot_path).absolute()

    def result(self, metrics: Iterable[str] = ()) -> None:
        """Logs the summary to the logger "netcov". It always has every metric."""
        logging.getLogger("netcov").warning("%s", self.summary())

    def html_report(self, lcov_path: str | None = None, html_path: str | None = None) -> None:
        """Writes an LCOV file and a folder with index.html. Relative paths start at the snapshot's folder."""
        base = self._folder if self._folder.is_dir() else self._folder.parent
        html = base / (html_path or "coverage/HTML_REPORT") / "index.html"
        with tempfile.TemporaryDirectory(prefix="bfcov-") as scratch:
            self.write(scratch, ("lcov", "html"), path_prefix=str(self._folder))
            for name, path in (("lcov.info", base / (lcov_path or "coverage/lcov.info")), ("index.html", html)):
                path.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(os.path.join(scratch, name), path)
        logging.getLogger("netcov").warning("HTML report written to %s", html)

    @contextmanager
    def track(self, reset: bool = True) -> Iterator[None]:
        """Counts the questions asked inside, then logs the result and pauses."""
        self.resume()
        try:
            yield
        finally:
            self.pause()
            self.result()
            if reset:
                self.reset()

    def no_cov(self) -> AbstractContextManager[None]:
        return self.paused()

    def add_tested_routes(self, routes: Any) -> None:
        self.tested(routes)

    def add_tested_configs(self, elements: Iterable[Mapping[str, Any]]) -> None:
        """Takes dicts with a host and its lines."""
        self.tested([{"host": element["host"], "lines": element["lines"]} for element in elements])


class NetCovSession(Session):  # type: ignore[misc]
    """A Pybatfish session whose ``cov`` is the coverage of the snapshot last initialised."""

    cov: _NetCovCoverage

    def init_snapshot(self, upload: str, *args: Any, enable_cov: bool = True, **kwargs: Any) -> Any:
        for tuning in ("static_analysis", "prebuilt_model"):  # of NetCov's own model
            kwargs.pop(tuning, None)
        name = super().init_snapshot(upload, *args, **kwargs)
        if enable_cov:
            self.cov = _NetCovCoverage(self, upload)
        return name
