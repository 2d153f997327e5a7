"""Which stations count as a site's neighbours."""

import heapq
import math

from yieldhedge.settings.sites import Site
from yieldhedge.settings.study import Study

MOST_NEIGHBOURS = 8


def all_located(study: Study) -> bool:
    """Whether every site has coordinates."""
    return all(site.location for site in study.sites)


def neighbours(study: Study) -> dict[str, list[str]]:
    """Each site's other stations: nearest on the globe, or else nearest in the study's order."""
    located = all_located(study)
    points = {
        site.name: _on_globe(site) if located else (float(number),)
        for number, site in enumerate(study.sites)
    }
    stations = [site.name for site in study.stations]

    def nearest(site: str) -> list[str]:
        others = (name for name in stations if name != site)
        return heapq.nsmallest(
            MOST_NEIGHBOURS, others, key=lambda name: math.dist(points[site], points[name])
        )

    return {site: nearest(site) for site in points}


def peers(study: Study, near: dict[str, list[str]]) -> dict[str, list[str]]:
    """Those of each site's neighbours that share its `zone`. A short record borrows from them."""
    zone_of = {site.name: site.zone for site in study.sites}
    return {
        site: [other for other in others if zone_of[other] == zone_of[site]]
        for site, others in near.items()
    }


def _on_globe(site: Site) -> tuple[float, ...]:
    north, east = map(math.radians, site.location or ())
    return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)
