"""Download daily weather once, and keep the reply so that reruns are offline and identical."""

import hashlib
import json
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from filelock import FileLock

from yieldhedge import files
from yieldhedge.data.fetch import ghcn, services
from yieldhedge.data.fetch.client import Client, Clock
from yieldhedge.errors import InputError
from yieldhedge.settings.services import Download
from yieldhedge.settings.sources import WeatherFile

MOST_STATIONS_TRIED = 8


def cached_path(download: Download, cache: Path) -> Path:
    """Where the reply is kept. A mirror named in the environment stands for the service itself."""
    place = download.station or f"{download.latitude:.4f}_{download.longitude:.4f}"
    if download.is_station:
        keys = {"start", "end"} if download.station else {"start", "end", "max_distance"}
        request, suffix = download.model_dump(mode="json", include=keys), "dly"
    else:
        request, suffix = services.query(download), "json"
    return cache / f"{download.source}_{place}_{_short_hash([download.url, request])}.{suffix}"


def receipt_path(reply: Path) -> Path:
    """The file beside a reply that says what was asked, when, and the reply's checksum."""
    return reply.with_suffix(".request.json")


def reply_source(download: Download, reply: Path) -> WeatherFile:
    """How to read a reply as a weather file."""
    if not download.is_station:
        return WeatherFile(path=str(reply), kind="reanalysis")
    note = files.read_json(receipt_path(reply)).get("note")
    return WeatherFile(path=str(reply), kind="station", blank_rain=download.blank_rain, note=note)


def fetch(download: Download, cache: Path, clock: Clock | None = None) -> Path:
    """The file that holds the service's reply, downloaded only if `cache` lacks it."""
    path = cached_path(download, cache)
    if _is_cached(path):
        return path
    client = Client(download, cache, clock or Clock())
    try:
        cache.mkdir(parents=True, exist_ok=True)
        # Jobs run side by side, and the services want one request at a time.
        with FileLock(cache / f".{download.source}.lock"):
            if not _is_cached(path):
                get = _station if download.is_station else _reanalysis
                _keep(path, *get(client), client.clock)
    except OSError as error:
        raise InputError(
            f"{cache}: cannot keep the download ({error.strerror or error}); make the folder "
            "writable, or free some space"
        ) from None
    return path


def _reanalysis(client: Client) -> tuple[bytes, dict[str, Any]]:
    url, query = services.address(client.download), services.query(client.download)
    body = client.get(url, query, partial(services.check_reply, client.download))
    return body, {"url": url, "query": query}


def _station(client: Client) -> tuple[bytes, dict[str, Any]]:
    download = client.download
    body, receipt = _record(client, download.station) if download.station else _nearest(client)
    if not ghcn.has_values(kept := ghcn.within(body, *download.period)):
        raise client.error("it has no temperature or rain from `start` to `end`; change them")
    return kept, receipt


def _record(client: Client, station: str) -> tuple[bytes, dict[str, Any]]:
    url = f"{services.address(client.download).rstrip('/')}/all/{station}.dly"
    return client.get(url, {}, partial(ghcn.check_station, station)), {"url": url}


def _nearest(client: Client) -> tuple[bytes, dict[str, Any]]:
    """The inventory gives only first and last years; gaps show once a station is fetched."""
    download, period = client.download, ghcn.judged_period(client.download)
    stations = ghcn.long_records(_inventory(client), download)
    near = [station for station in stations if station.distance <= download.max_distance]
    passed_over = []
    for station in near[:MOST_STATIONS_TRIED]:
        body, receipt = _record(client, station.id)
        if (share := ghcn.completeness(body, *period)) >= ghcn.COMPLETE_SHARE:
            note = (
                f"The weather is that of GHCN-Daily station {station.id}, the nearest long "
                f"record, {station.distance:.0f} km away."
            )
            return body, receipt | {"note": note}
        passed_over.append(f"{station.id} ({station.distance:.0f} km) has {share:.0%} of the days")
    passed_over += [f"{one.id} is {one.distance:.0f} km away" for one in stations[len(near) :][:1]]
    raise client.error(
        f"found no long record of temperature and rain for {period[0].year}-{period[1].year} "
        f"within {download.max_distance:g} km{'; '.join(['', *passed_over])}. Name a `station`, "
        "change `start`, `end` or `max_distance`, or use `source: nasa-power`"
    )


def _inventory(client: Client) -> bytes:
    path = client.cache / f"ghcn_inventory_{_short_hash(client.download.url)}.txt"
    if not _is_cached(path):
        url = f"{services.address(client.download).rstrip('/')}/{ghcn.INVENTORY}"
        _keep(path, client.get(url, {}, ghcn.check_inventory), {"url": url}, client.clock)
    return path.read_bytes()


def _short_hash(request: Any) -> str:
    return hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()[:12]


def _is_cached(path: Path) -> bool:
    if not path.exists():
        return False
    try:
        intact = files.read_json(receipt_path(path))["sha256"] == files.checksum(path)
    except (OSError, ValueError, LookupError, TypeError):
        intact = False
    if not intact:
        raise InputError(
            f"{path}: this download does not match a checksum in {receipt_path(path).name}; "
            "restore both files, or delete this one to fetch it again"
        )
    return True


def _keep(path: Path, body: bytes, request: dict[str, Any], clock: Clock) -> None:
    receipt = request | {
        "fetched": datetime.fromtimestamp(clock.now(), UTC).isoformat(timespec="seconds"),
        "sha256": hashlib.sha256(body).hexdigest(),
    }
    # The reply comes last, so that a run killed in between has simply not fetched it.
    files.write_json(receipt_path(path), receipt)
    with files.whole(path) as draft:
        draft.write_bytes(body)
