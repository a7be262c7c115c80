"""What a panel says when it has nothing to draw."""

from matplotlib.axes import Axes

_BOX = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85}


def say_empty(axes: Axes, reason: str, keep_axes: bool = True) -> None:
    """Write the reason in the middle of the panel, or in its place."""
    axes.text(0.5, 0.5, reason, transform=axes.transAxes, ha="center", va="center", bbox=_BOX)
    if not keep_axes:
        axes.set_axis_off()
