"""What all figures share: colours, new axes, and text that stays text."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

INK = "#1f2933"
BLUE = "#2c728e"
ORANGE = "#d9641e"
GREY = "#c5ccd3"

# Keywords for text on a map, and for any text with a user's words in it.
VERBATIM: dict[str, Any] = {"parse_math": False}
HALO: dict[str, Any] = {"path_effects": [withStroke(linewidth=2.5, foreground="white")], "color": INK}


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (6.0, 4.0), *, polar: bool = False) -> Any:
    """The given axes, or those of a new figure of this size [inch]."""
    if ax is not None:
        return ax
    from matplotlib import pyplot  # chooses a backend, which a caller with its own figure does not need

    return pyplot.figure(figsize=size, layout="compressed").add_subplot(polar=polar)


def set_title(ax: Axes, title: str) -> None:
    # A given height spares Matplotlib measuring every tick label to find one.
    ax.set_title(title, y=1.11 if ax.name == "polar" else 1.0, fontsize=11, color=INK, **VERBATIM)


def tidy_chart(ax: Axes, xlabel: str, ylabel: str) -> None:
    """Label a chart, with a light grid and no box."""
    ax.set(xlabel=xlabel, ylabel=ylabel, axisbelow=True)
    ax.grid(color=GREY, linewidth=0.5)
    ax.spines[["top", "right"]].set_visible(False)


@contextmanager
def any_script() -> Iterator[None]:
    """Draw without a warning for each letter of a name that the font lacks."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield
