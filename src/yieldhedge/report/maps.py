"""A map of the sites as inline SVG, on Natural Earth's outlines."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from yieldhedge.report.templating import render, source

WIDTH, HEIGHT = 440, 340
_LEAST_SPAN = 7.0  # degrees of latitude, so that a border or a coast is usually in view
_MOST_NAMED = 12
_LAYERS = {"countries": "#f7f7f2", "subunits": "none", "lakes": "#e8f1f7"}


class Pin(NamedTuple):
    name: str
    latitude: float
    longitude: float
    colour: str
    result: str
    address: str


def site_map(pins: list[Pin], legend: Mapping[str, str]) -> Markup:
    """An equirectangular map that just holds the pins. `legend` gives each label's colour."""
    places = np.array([(pin.longitude, pin.latitude) for pin in pins])
    if np.ptp(places[:, 0] % 360) < np.ptp(places[:, 0]) - 1:  # across the date line
        places[:, 0] %= 360
    centre = (places.min(axis=0) + places.max(axis=0)) / 2
    squeeze = max(math.cos(math.radians(centre[1])), 0.2)
    across, down = 1.25 * np.ptp(places, axis=0)
    zoom = HEIGHT / max(down, across * squeeze * HEIGHT / WIDTH, _LEAST_SPAN)

    def project(degrees: np.ndarray) -> np.ndarray:
        return ((degrees - centre) * (zoom * squeeze, -zoom) + (WIDTH / 2, HEIGHT / 2)).round(1)

    paths = dict.fromkeys(_LAYERS.values(), "")
    for layer, ring in _outlines():
        for turn in (-360, 0, 360):
            points = project(ring + np.array([turn, 0]))
            if (points.max(axis=0) > -WIDTH).all() and (points.min(axis=0) < 2 * WIDTH).all():
                paths[_LAYERS[layer]] += f"M{' '.join(f'{x},{y}' for x, y in points)}Z"
    return Markup(
        render(
            "map.html",
            size=(WIDTH, HEIGHT),
            paths=paths,
            pins=list(zip(pins, project(places).tolist(), strict=True)),
            named=len(pins) <= _MOST_NAMED,
            legend=legend,
        )
    )


def _outlines() -> Iterator[tuple[str, np.ndarray]]:
    """Each polygon's outer ring in degrees east and north, decoded from TopoJSON."""
    world = json.loads(source("vendor/world_110m.json"))
    scale, shift = world["transform"]["scale"], world["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in world["arcs"]]
    for layer in _LAYERS:
        for shape in world["objects"][layer]["geometries"]:
            polygons = [shape["arcs"]] if shape["type"] == "Polygon" else shape["arcs"]
            for outer, *_ in filter(None, polygons):
                ring = np.concatenate([arcs[n] if n >= 0 else arcs[~n][::-1] for n in outer])
                ring[:, 0] = np.unwrap(ring[:, 0], period=360)
                yield layer, ring
