"""A figure that is laid out once, after which only the data are drawn again."""

import io
from collections.abc import Callable, Sequence

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from coursekit.plots.axes import Panel
from coursekit.plots.style import STYLE

Paint = Callable[[list[Axes]], object]


class Canvas:
    """Ticks, labels and the legend are slow to draw, so they are kept as a picture.

    A paint function may add any artists and set titles. They are drawn over that picture and
    removed before the next one. The first paint also decides the legend and the margins.
    """

    def __init__(
        self,
        panels: Sequence[Panel],
        first: Paint,
        widths: Sequence[float] | None,
        rows: int,
        height: float,
        dpi: int,
    ) -> None:
        with matplotlib.rc_context(STYLE):
            self.figure = Figure(figsize=(10, height), dpi=dpi)
            self._agg = FigureCanvasAgg(self.figure)
            grid = self.figure.subplots(
                rows, len(panels) // rows, width_ratios=widths, squeeze=False
            )
            self.axes: list[Axes] = list(grid.flat)
            for ax, prepare in zip(self.axes, panels, strict=True):
                prepare(ax)
                ax.set_autoscale_on(False)
            self._fixed = {artist for ax in self.axes for artist in ax.get_children()}
            first(self.axes)
            self._add_legend()
            self._freeze()

    def render(self, paint: Paint) -> bytes:
        """Paint over the empty axes, and return the picture as a PNG."""
        with matplotlib.rc_context(STYLE):
            self._clear()
            paint(self.axes)
            self._agg.restore_region(self._background)
            for ax in self.axes:
                for artist in [*sorted(self._added(ax), key=lambda a: a.get_zorder()), ax.title]:
                    ax.draw_artist(artist)
        pixels = Image.frombuffer("RGBA", self._agg.get_width_height(), self._agg.buffer_rgba())
        png = io.BytesIO()
        pixels.convert("RGB").save(png, "png", compress_level=1)
        return png.getvalue()

    def _added(self, ax: Axes) -> list[Artist]:
        return [artist for artist in ax.get_children() if artist not in self._fixed]

    def _clear(self) -> None:
        for ax in self.axes:
            for artist in self._added(ax):
                artist.remove()
            ax.containers.clear()
            ax.set_prop_cycle(STYLE["axes.prop_cycle"])
            ax.title.set_text("")

    def _add_legend(self) -> None:
        """One legend under all panels, where it never hides data."""
        entries: dict[str, Artist] = {}
        for ax in self.axes:
            handles, labels = ax.get_legend_handles_labels()
            entries.update(zip(labels, handles, strict=True))
        for columns in range(len(entries), 0, -1):
            legend = self.figure.legend(
                list(entries.values()), list(entries), loc="outside lower center", ncols=columns
            )
            if legend.get_window_extent().width < self.figure.bbox.width or columns == 1:
                break
            legend.remove()

    def _freeze(self) -> None:
        for ax in self.axes:  # a long title must not squeeze its panel
            ax.title.set_text("\n".join("X" for _ in ax.get_title().split("\n")))
        self.figure.draw_without_rendering()
        self.figure.draw_without_rendering()  # square panels settle on the second pass
        self.figure.set_layout_engine("none")
        self._clear()
        self._agg.draw()
        self._background = self._agg.copy_from_bbox(self.figure.bbox)
