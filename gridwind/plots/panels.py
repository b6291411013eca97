"""Several figures side by side in one file."""

from collections.abc import Callable, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from gridwind.plots.save import save_figure


def save_panels(panels: Sequence[Callable[..., object]], path: str | Path, *, width: float = 4.8) -> None:
    """Call each function with its own `ax`, three in a row and `width` inches wide, and write the figure."""
    rows, columns = -(-len(panels) // 3), min(len(panels), 3)
    figure = Figure((width * columns, 4.0 * rows), layout="constrained")
    for place, draw in enumerate(panels, 1):
        draw(ax=figure.add_subplot(rows, columns, place))
    save_figure(figure, path)
