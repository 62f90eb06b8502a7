"""Labels of plots."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def literal(text: str) -> str:
    """A user's text as a label, which Matplotlib will not read as a formula."""
    return text.replace("$", r"\$")


def label_rate_axes(axes: "Axes", x: str, rate_unit: str, k_unit: str) -> None:
    from matplotlib.ticker import LogFormatter

    axes.set(xscale="log", yscale="log", xlabel=literal(f"{x} ({k_unit})"), ylabel=literal(f"da/dN ({rate_unit})"))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(LogFormatter(labelOnlyBase=False, minor_thresholds=(2, 0.7)))
    axes.grid(which="minor", alpha=0.12)
