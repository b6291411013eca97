"""The stability classes of the atmosphere."""

from dataclasses import dataclass
from math import inf

from gridwind.errors import InputError


@dataclass(frozen=True)
class Stability:
    obukhov_length: float  # m
    transmission: float  # of vertical over horizontal change: below 1, air goes around hills


CLASSES = {
    "very_unstable": Stability(-50.0, 2.5),
    "unstable": Stability(-200.0, 1.5),
    "neutral": Stability(inf, 1.0),
    "stable": Stability(200.0, 0.5),
    "very_stable": Stability(50.0, 0.2),
}

_PASQUILL = {
    "a": "very_unstable",
    "b": "unstable",
    "c": "unstable",
    "d": "neutral",
    "e": "stable",
    "f": "very_stable",
}


def class_name(name: str) -> str:
    """The key in CLASSES for a class written with spaces or hyphens, or as a Pasquill letter."""
    key = str(name).strip().lower().replace("-", "_").replace(" ", "_")
    key = _PASQUILL.get(key, key)
    if key not in CLASSES:
        raise InputError(
            f"'{name}' is no stability class. Use {', '.join(CLASSES)}, or a letter from A to F."
        )
    return key
