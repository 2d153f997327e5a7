"""Download daily weather once, and keep the raw reply so that reruns are offline and identical."""

import hashlib
import json
import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

import requests
from filelock import FileLock

from yieldhedge import __version__, files
from yieldhedge.data.fetch import services
from yieldhedge.errors import InputError
from yieldhedge.limits import MAX_DATA_BYTES
from yieldhedge.settings.services import Download

ATTEMPTS = 5
# All in seconds. The time-outs are for connecting, and for silence once connected.
TIMEOUTS = (15.0, 180.0)
LONGEST_REPLY = 600
FIRST_WAIT = 5
LONGEST_WAIT = 600

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Clock:
    now: Callable[[], float] = time.time
    sleep: Callable[[float], None] = time.sleep


class _Failure(Exception):
    """An attempt that failed. Another may follow after `wait` seconds, unless that is None."""

    def __init__(self, problem: str, cure: str, wait: float | None = 0) -> None:
        super().__init__(problem)
        self.cure, self.wait = cure, wait


def cached_path(download: Download, cache: Path) -> Path:
    """Where the reply is kept. A mirror named in the environment stands for the service itself."""
    request = json.dumps([download.url, services.query(download)], sort_keys=True)
    place = f"{download.latitude:.4f}_{download.longitude:.4f}"
    return cache / f"{download.source}_{place}_{_checksum(request.encode())[:12]}.json"


def fetch(download: Download, cache: Path, clock: Clock | None = None) -> Path:
    """The file that holds the service's raw reply, downloaded only if `cache` lacks it."""
    path = cached_path(download, cache)
    if _is_cached(path):
        return path
    clock = clock or Clock()
    try:
        cache.mkdir(parents=True, exist_ok=True)
        # Jobs run side by side, and both services want one request at a time.
        with FileLock(cache / f".{download.source}.lock"):
            if not _is_cached(path):
                _keep(path, _download(download, cache, clock), download, clock)
    except OSError as error:
        raise InputError(
            f"{cache}: cannot keep the download ({error.strerror or error}); make the folder "
            "writable, or free some space"
        ) from None
    return path


def _checksum(body: bytes) -> str:
    return hashlib.sha256(body).hexdigest()


def _receipt(path: Path) -> Path:
    return path.with_suffix(".request.json")


def _is_cached(path: Path) -> bool:
    if not path.exists():
        return False
    try:
        intact = json.loads(_receipt(path).read_bytes())["sha256"] == _checksum(path.read_bytes())
    except (OSError, ValueError, LookupError, TypeError):
        intact = False
    if not intact:
        raise InputError(
            f"{path}: this download does not match a checksum in {_receipt(path).name}; restore "
            "both files, or delete this one to fetch it again"
        )
    return True


def _keep(path: Path, body: bytes, download: Download, clock: Clock) -> None:
    receipt = {
        "url": services.address(download),
        "query": services.query(download),
        "fetched": datetime.fromtimestamp(clock.now(), UTC).isoformat(timespec="seconds"),
        "sha256": _checksum(body),
    }
    # The reply comes last, so that a run killed in between has simply not fetched it.
    _write(_receipt(path), json.dumps(receipt, indent=2).encode() + b"\n")
    _write(path, body)


def _write(path: Path, content: bytes) -> None:
    with files.whole(path) as draft:
        draft.write_bytes(content)


def _download(download: Download, cache: Path, clock: Clock) -> bytes:
    service = services.SERVICES[download.source]
    asked = f"{service.name}, latitude {download.latitude:g}, longitude {download.longitude:g}"
    attempt = 0
    while True:
        attempt += 1
        try:
            return _attempt(download, cache, clock)
        except _Failure as failure:
            if failure.wait is None or failure.wait > LONGEST_WAIT or attempt == ATTEMPTS:
                tries = f" (after {attempt} attempts)" if attempt > 1 else ""
                raise InputError(f"{asked}: {failure}{tries}. {failure.cure}") from None
            wait = max(failure.wait, FIRST_WAIT * 2 ** (attempt - 1))
            _log.warning("%s: %s. Trying again in %.0f s.", asked, failure, wait)
            clock.sleep(wait)


_LATER = "Run again later; what has been downloaded is kept"
_SETTINGS = "Check `latitude`, `longitude`, `start` and `end`, and any mirror's address"


def _attempt(download: Download, cache: Path, clock: Clock) -> bytes:
    ledger = cache / f".{download.source}.calls"
    calls = _wait_for_allowance(download, ledger, clock)
    response, body = _get(download, clock)
    if response.status_code != 200:
        raise _refusal(response, services.reason_in(body), clock)
    calls.append((clock.now(), services.weight(download)))
    _write(ledger, json.dumps(calls).encode())
    try:
        services.check_reply(download, body)
    except services.BadReply as error:
        # It arrived whole, so asking again would spend the allowance on the same answer.
        cure = f"{_SETTINGS}; the service is some days behind today. If they are right, run again"
        raise _Failure(str(error), cure, wait=None) from None
    return body


def _wait_for_allowance(
    download: Download, ledger: Path, clock: Clock
) -> list[tuple[float, float]]:
    """Sleep until the request fits the service's limits. Gives recent calls as (time, weight)."""
    allowances = services.SERVICES[download.source].allowances
    now, memory = clock.now(), max(seconds for _, seconds in allowances)
    try:
        calls = [(float(at), float(size)) for at, size in json.loads(ledger.read_bytes())]
    except (FileNotFoundError, ValueError, TypeError):
        calls = []
    calls = [(min(at, now), size) for at, size in calls if at > now - memory]
    wait = 0.0
    for allowed, seconds in allowances:
        used = services.weight(download)
        for at, size in reversed(calls):
            used += size
            if used > allowed:
                wait = max(wait, at + seconds - now)
                break
    if wait > LONGEST_WAIT:
        problem = f"the service's allowance is used up for the next {wait / 60:.0f} minutes"
        raise _Failure(problem, _LATER, wait=None)
    if wait > 0:
        _log.warning("Waiting %.0f s to stay within the service's allowance.", wait)
        clock.sleep(wait)
    return calls


def _get(download: Download, clock: Clock) -> tuple[requests.Response, bytes]:
    url, deadline = services.address(download), clock.now() + LONGEST_REPLY
    body = bytearray()
    try:
        with requests.get(
            url,
            params=services.query(download),
            headers={"User-Agent": f"yieldhedge/{__version__}"},
            timeout=TIMEOUTS,
            stream=True,
        ) as response:
            for chunk in response.iter_content(2**14):
                body += chunk
                if len(body) > MAX_DATA_BYTES:
                    raise _Failure(f"the reply exceeds {MAX_DATA_BYTES:,} bytes", _SETTINGS, None)
                if clock.now() > deadline:
                    raise _Failure(f"the reply took over {LONGEST_REPLY} s", _LATER)
    except requests.exceptions.ChunkedEncodingError:
        raise _Failure("the reply is cut off", _LATER) from None
    except requests.RequestException as error:
        cure = "Check the connection and any proxy, or give the site a weather file as `path`"
        # requests marks an address that can never work as a ValueError.
        wait = None if isinstance(error, ValueError) else 0
        raise _Failure(f"no reply from {url} ({type(error).__name__})", cure, wait) from None
    return response, bytes(body)


def _refusal(response: requests.Response, reason: str, clock: Clock) -> _Failure:
    status = response.status_code
    problem = f"HTTP {status}: {reason.rstrip('.')}"
    if status not in (408, 429) and status < 500:
        return _Failure(problem, _SETTINGS, wait=None)
    if status == 429 and reason.startswith(("Hourly", "Daily")):
        return _Failure(problem, _LATER, wait=None)
    wait = _retry_after(response.headers.get("Retry-After", ""), clock)
    if wait is None:
        wait = 60 if status == 429 else 0
    if wait > LONGEST_WAIT:
        problem += f"; the service asks for a pause of {wait / 60:.0f} minutes"
    return _Failure(problem, _LATER, wait)


def _retry_after(header: str, clock: Clock) -> float | None:
    """The header gives either seconds or a date."""
    try:
        if header.strip().isdecimal():
            return float(header)
        return parsedate_to_datetime(header).timestamp() - clock.now()
    except ValueError:
        return None
