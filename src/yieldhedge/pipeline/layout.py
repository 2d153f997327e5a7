"""The files that one job leaves for another, besides its tables."""

from pathlib import Path

DOWNLOADS = "downloads"
FETCHED = "fetched.json"
PLANTED = "planted.csv"


def stand_in_file(folder: Path, site: str, data: str) -> Path:
    """The synthetic file of a site's `weather` or `yields`."""
    return folder / f"synthetic_{site}_{data}.csv"
