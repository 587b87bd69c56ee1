"""Waits for a campaign's decision to stop, as `carpool wait` does."""
from __future__ import annotations

import math
import time
from urllib.parse import quote

from ._connection import Connection
from ._errors import LOG, BadInput, NotFound, Timeout, Unavailable
from ._report import Status

_DONE = {"stop": ("RUN_SURROGATES", "CONVERGED"), "converged": ("CONVERGED",)}
_POLL_SECONDS = 0.5
# Even the last request, and its analysis, get this long, so that timeout=0 asks once.
_SHORTEST_WAIT = 2.0
_LONGEST_REQUEST = 30.0


def wait(connection: Connection, until: str, timeout: float | None) -> Status:
    if until not in _DONE:
        raise BadInput(f"until must be 'stop' or 'converged', not {until!r}")
    if timeout is not None and not timeout >= 0:
        raise BadInput(f"timeout must be a number of seconds, 0 or more, not {timeout!r}")
    start, limit = time.monotonic(), math.inf if timeout is None else timeout
    reader, told = _StatusReader(connection), ""
    while True:
        allowed, why = limit, ""
        try:
            status = reader.read(start + limit - time.monotonic())
            if status is None:
                allowed = max(limit, _SHORTEST_WAIT)
            elif status.get("rebuilding"):
                why = f"{status.campaign} is adding up its runs again"
            elif status.decision in _DONE[until]:
                return status
            else:
                why = f"{status.campaign} is at {status.decision}"
        except (NotFound, Unavailable) as cause:
            why = str(cause)
        left = start + allowed - time.monotonic()
        if left <= 0:
            raise Timeout(f"timed out: {why or 'the latest runs are still being analysed'}")
        if why and why != told:
            LOG.warning("Waiting: %s.", why)
            told = why
        time.sleep(min(_POLL_SECONDS, left))


class _StatusReader:
    """Gets a report whose decision can be acted on.

    A target on the inverse or on the parameters is met only by an analysis, and the analysis is
    always behind while runs keep arriving. So the service names the moment of one request with a
    mark, and later requests ask for an analysis that holds every run of that moment. The service
    never answers with one that a retraction or a new setting has overtaken.
    """

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._mark = "now"

    def read(self, seconds_left: float) -> Status | None:
        """Returns None while the analysis is still to come."""
        silence = max(_SHORTEST_WAIT, min(_LONGEST_REQUEST, seconds_left))
        # The mark is kept only while its analysis is awaited; any other outcome starts afresh.
        mark, self._mark = self._mark, "now"
        live, _ = self._connection.request_once("GET", "", Status._parse, None, silence)
        if not _awaits_analysis(live):
            return live
        route = f"?snapshot={quote(mark)}"
        snapshot, headers = self._connection.request_once("GET", route, Status._parse, None, silence)
        if not snapshot.analysed:
            self._mark = headers.get("Carpool-Snapshot", "now")
            return None
        # A run that came after the snapshot may have raised a warning that forbids the stop.
        return snapshot if _doubts(live) <= _doubts(snapshot) else None


def _awaits_analysis(live: Status) -> bool:
    """Whether the report may say "go on" only because its analysis is behind."""
    return (
        any(live.settings.get(target) for target in ("targetInflation", "targetParameterError"))
        and live.decision == "RUN_SIMULATIONS"
        and live.simulations_needed is None
        and not live.analysed
        and not live.get("rebuilding")
    )


def _doubts(status: Status) -> set[tuple[str, str]]:
    """The codes of the warnings, and each seed that is an outlier."""
    found = {(each.code, "") for each in status.warnings}
    for each in status.warnings:
        if each.code == "OUTLIER":
            found |= {(each.code, seed) for seed in each.seeds}
    # This is advice that comes with any "go on", and says nothing against the runs.
    return found - {("NO_UNPAIRED_SURROGATES", "")}
