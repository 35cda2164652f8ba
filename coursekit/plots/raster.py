"""A small picture, stretched smoothly over part of the axes."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from PIL import Image


class Raster(Artist):
    """Does what our maps need of ``imshow`` in a third of the time, which sliders notice."""

    def __init__(
        self, ax: Axes, colours: np.ndarray, corners: tuple[float, float, float, float]
    ) -> None:
        """``colours`` is RGBA bytes with the bottom row first; corners are x0, y0, x1, y1."""
        super().__init__()
        self._picture, self._corners = Image.fromarray(colours), np.reshape(corners, (2, 2))
        self.set_zorder(0.5)  # above the anatomy, below lines and markers
        self.set_in_layout(False)
        ax.add_artist(self)

    def draw(self, renderer: RendererBase) -> None:
        low, high = self.get_transform().transform(self._corners).round()
        width, height = np.maximum(1, (high - low) * renderer.get_image_magnification()).astype(int)
        if not (visible := self._picture.getbbox()):
            return
        # Stretch only the part that is not transparent, with a margin for the smoothing.
        scale = np.tile([width, height] / np.array(self._picture.size), 2)
        box = ((visible + np.array([-1, -1, 1, 1])) * scale).round().clip(0, [width, height] * 2)
        size = np.maximum(1, box[2:] - box[:2]).astype(int)
        source = np.minimum(box / scale, self._picture.size * 2)
        part = self._picture.resize(tuple(size), Image.Resampling.BILINEAR, tuple(source))
        context = renderer.new_gc()
        context.set_clip_rectangle(self.get_clip_box())
        context.set_clip_path(self.get_clip_path())  # type: ignore[arg-type]
        x, y = low + box[:2] / renderer.get_image_magnification()
        renderer.draw_image(context, x, y, np.array(part))
        context.restore()
