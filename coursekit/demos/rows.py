"""Eight small spectra, for a seed electrode and a row of ever farther ones."""

from matplotlib.axes import Axes

from coursekit.plots.axes import Panel, spectrum


def row_panels(ylabel: str = "γ²") -> list[Panel]:
    """Two rows of four panels, labelled along the outside only."""

    def prepare(ax: Axes) -> None:
        spectrum(ylabel, (0, 1), xticks=(0, 10, 20, 30, 40))(ax)
        ax.label_outer()

    return [prepare] * 8
