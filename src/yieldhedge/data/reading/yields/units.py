"""Units of yield, area and production, as factors to t/ha, ha and t."""

import re

from yieldhedge.data.reading.text import spaced

_POUND = 0.45359237e-3
_ACRE = 0.40468564224
# Pounds in a bushel, as the US Department of Agriculture counts them.
_BUSHELS = (
    (r"buckwheat|barley|orge|cevada", 48),
    (r"\bcorn\b|maize|\bmais\b|milho|sorghum|sorgho|sorgo|\brye\b|seigle|centeio|flax", 56),
    (r"(?<!buck)wheat|\bble\b|trigo|soy|soja", 60),
    (r"\boats?\b|avoine|aveia", 32),
    (r"\brice\b|\briz\b|arroz", 45),
    (r"canola|rapeseed|colza|millet", 50),
)
_MASSES = (
    (r"hg|100 ?g|hectograms?", 1e-4),
    (r"q|qx|qq|qtl|dt|quintals?|quintaux|quintais|100 ?kg", 0.1),
    (r"kgs?|kilos?|kilogram\w*|quilogramas?", 1e-3),
    (r"kt", 1e3),
    (r"short tons?", 2000 * _POUND),
    (r"t|mt|mg|tm|tonnes?|tons?|toneladas?", 1.0),
    (r"lbs?|pounds?", _POUND),
    (r"cwt", 100 * _POUND),
    (r"g|grams?", 1e-6),
)
_AREAS = (
    (r"ha|hectares?", 1.0),
    (r"kha", 1e3),
    (r"ac|acres?", _ACRE),
    (r"km2", 100.0),
    (r"m2", 1e-4),
    (r"feddans?", 0.42),
)
_MULTIPLES = (
    (r"\bmillions?\b|\bmilhoes\b|000[ ,.]?000", 1e6),
    (r"\blakhs?\b", 1e5),
    (r"(?<!\d)1?[ ,.]?000(?!\d)|\b10\^?3\b|\bthousands?\b|\bmilliers?\b|\bmil (?=t|h)", 1e3),
)
_BUSHEL = r"bu|bushels?"
_UNFIXED = r"bags?|sacs?|sacos?|sacas?|bales?|boxes|barrels?|bunches|crates?"


class UnknownWeight(Exception):
    """A unit whose weight is not fixed. The argument is the message."""


def factor(text: str, measure: str, crop: str) -> float | None:
    """The factor that converts a measure to t/ha, ha or t, if the text names a unit for it."""
    text = re.sub(r"\b(net )?(planted|harvested) ", "", spaced(text))
    if measure == "area":
        size = _find(_AREAS, text)
        return size and size * _multiple(text)
    if measure == "production":
        mass = _mass(text, crop, us=False)
        return mass and mass * _multiple(text)
    # Both parts are needed, so that a stray `t` is not taken for a unit.
    areas = "|".join(pattern for pattern, _ in _AREAS)
    pattern = rf"((?:\w+ ?){{1,2}}?)(?:/|per |par |por |\.|(?<= )) ?({areas})\b"
    for ratio in re.finditer(pattern, text):
        size = _find(_AREAS, ratio[2]) or 1.0
        if mass := _mass(ratio[1], crop, us=size == _ACRE):
            return mass * _multiple(ratio[1]) / size
    joined = re.search(r"\b(t|mt|kg|hg)ha\b", text)
    return _mass(joined[1], crop, us=False) if joined else None


def _find(units: tuple[tuple[str, float], ...], text: str) -> float | None:
    found = (size for names, size in units if re.search(rf"(?<![a-z])({names})(?![a-z])", text))
    return next(found, None)


def _multiple(text: str) -> float:
    return next((size for pattern, size in _MULTIPLES if re.search(pattern, text)), 1.0)


def _mass(text: str, crop: str, *, us: bool) -> float | None:
    if unfixed := re.search(rf"\b({_UNFIXED})\b", text):
        raise UnknownWeight(f"it counts in {unfixed[0]}, whose weight varies; convert them to t")
    if re.search(rf"\b({_BUSHEL})\b", text):
        pounds = {weight for names, weight in _BUSHELS if re.search(names, spaced(crop))}
        if len(pounds) != 1:
            raise UnknownWeight(
                "a bushel's weight depends on the crop, and no one crop with a standard bushel is "
                "named; set `crop: maize` (--crop maize), or wheat, soybeans, sorghum, barley, "
                "oats, rye, rice, millet, canola or flax"
            )
        return pounds.pop() * _POUND
    # A ton on an acre is the short ton of US statistics.
    if us and re.search(r"(?<!metric )\btons?\b", text):
        return 2000 * _POUND
    return _find(_MASSES, text)
