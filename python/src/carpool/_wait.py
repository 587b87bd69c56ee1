"""Waits for a campaign's decision to stop, as `carpool wait` does."""
from __future__ import annotations

import math
import time

from ._connection import Connection
from ._errors import LOG, BadInput, NotFound, Timeout, Unavailable
from ._report import Status

#: The service gives an analysis up to two hours.
LONGEST_ANALYSIS = 125 * 60.0

_DONE = {"stop": ("RUN_SURROGATES", "CONVERGED"), "converged": ("CONVERGED",)}
_POLL_SECONDS = 0.5
# Even the last request is given this long, so that timeout=0 asks once.
_SHORTEST_REQUEST = 2.0
_LONGEST_LIVE_REQUEST = 30.0


def wait(connection: Connection, until: str, timeout: float | None) -> Status:
    if until not in _DONE:
        raise BadInput(f"until must be 'stop' or 'converged', not {until!r}")
    if timeout is not None and not timeout >= 0:
        raise BadInput(f"timeout must be a number of seconds, 0 or more, not {timeout!r}")
    deadline = time.monotonic() + (math.inf if timeout is None else timeout)
    told = ""
    while True:
        try:
            status = _current_status(connection, deadline)
            if status.decision in _DONE[until]:
                return status
            why = f"{status.campaign} is at {status.decision}"
        except (NotFound, Unavailable) as cause:
            why = str(cause)
        left = deadline - time.monotonic()
        if left <= 0:
            raise Timeout(f"timed out: {why}")
        if why != told:
            LOG.warning("Waiting: %s.", why)
            told = why
        time.sleep(min(_POLL_SECONDS, left))


def _current_status(connection: Connection, deadline: float) -> Status:
    def get(route: str, longest: float) -> Status:
        silence = max(_SHORTEST_REQUEST, min(longest, deadline - time.monotonic()))
        return connection.request("GET", route, Status._parse, retry=False, longest_silence=silence)

    live = get("", _LONGEST_LIVE_REQUEST)
    return get("/files/report.json", LONGEST_ANALYSIS) if _awaits_analysis(live) else live


def _awaits_analysis(live: Status) -> bool:
    return (
        any(live.settings.get(name) for name in ("targetInflation", "targetParameterError"))
        and live.decision == "RUN_SIMULATIONS"
        and not live.analysed
    )
