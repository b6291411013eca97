"""Seeded damage to a file's content."""

import numpy as np

_INSERTS = [
    b"",
    b"",
    b"-",
    b"0",
    b"9e999",
    b"1e300",
    b"nan",
    b"\n",
    b" ",
    b",",
    b'"',
    b"<",
    b"\xff",
    b"\0",
    b"x",
]


def damaged_copies(content, count):
    """Copies that are cut short, or have a few bytes replaced. Headers take more than their share."""
    random = np.random.default_rng(len(content))
    for number in range(count):
        start = int(len(content) * random.random() ** 2)
        rest = content[start + random.choice([0, 1, 1, 3, 40]) :] if number % 4 else b""
        yield content[:start] + _INSERTS[random.integers(len(_INSERTS))] + rest
