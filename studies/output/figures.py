"""One look for every plot."""

import io
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from studies.output.result import Draw

SIZE = 7.5, 4.8
STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.alpha": 0.3,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
}


def render_png(draw: Draw, dpi: int = 120) -> bytes:
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=SIZE)
        draw(figure)
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=dpi)
    return image.getvalue()


def shown_figure(draw: Draw) -> Figure:
    """A figure that `pyplot.show` and a notebook know of."""
    from matplotlib import pyplot

    # The first figure starts a notebook's backend, whose settings would be undone on leaving our style.
    figure = pyplot.figure(figsize=SIZE, layout="constrained")
    with matplotlib.rc_context(STYLE):
        draw(figure)
    if "inline" in matplotlib.get_backend():  # a notebook shows the value of a cell, and would show it again at its end
        pyplot.close(figure)
    return figure
