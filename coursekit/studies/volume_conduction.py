"""The experiments of Nunez and Srinivasan's chapter 9 on the spherical head (lessons 04 to 08)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from coursekit.head.layers import white_layer_coherency
from coursekit.head.layouts import RING_STEP, Layout, on_scalp, standard_layout
from coursekit.simulate.scalp import coupled_pair, layer_mixing, patch_pattern
from coursekit.simulate.waves import complex_noise
from coursekit.spectral.coherence import squared_coherence

FREQS = np.arange(1.0, 41)
ROW_POINTS = on_scalp(RING_STEP * np.arange(4, -5, -1))  # X, then 1 to 8: forehead to back
ROW_EPOCHS = 50


@dataclass(frozen=True)
class PairCloud:
    """One value per pair of electrodes, with the pair's distance along the scalp in metres."""

    distance: np.ndarray
    value: np.ndarray

    def mean_between(self, low: float, high: float) -> float:
        return float(self.value[(self.distance >= low) & (self.distance < high)].mean())

    def binned(self, width: float = 0.02) -> "PairCloud":
        """The mean distance and mean value in each band of distances that holds a pair."""
        _, bins, counts = np.unique(self.distance // width, return_inverse=True, return_counts=True)
        return PairCloud(*(np.bincount(bins, x) / counts for x in (self.distance, self.value)))

    def rms_from_theory(self) -> float:
        """How far squared coherences lie from the reference-free curve of a white layer."""
        return float(
            np.sqrt(np.mean((self.value - white_layer_coherency(self.distance) ** 2) ** 2))
        )


def pair_cloud(layout: Layout, matrix: np.ndarray) -> PairCloud:
    """Each pair of an (electrodes, electrodes) result once, without those of a flat channel."""
    pairs = np.triu(np.isfinite(matrix), 1)
    return PairCloud(layout.distances()[pairs], matrix[pairs])


def coherence_cloud(layout: Layout, csd: np.ndarray, matrix: np.ndarray | None = None) -> PairCloud:
    """Squared coherence against distance, after a reference or Laplacian ``matrix``."""
    return pair_cloud(layout, squared_coherence(csd if matrix is None else matrix @ csd @ matrix.T))


@dataclass(frozen=True)
class Rhythm:
    """Activity in a band: one patch, or two with this coherency between them."""

    band: tuple[float, float]  # Hz
    centres: np.ndarray  # (1 or 2, 3): points of the scalp above the patches
    radius: float  # m
    power: float  # right above a patch, relative to the white layer
    coherency: complex = 0


def row_indices() -> list[int]:
    """Electrode X and the eight ever farther ones, in the 111-channel net."""
    return [standard_layout(111).nearest(point) for point in ROW_POINTS]


def scene(
    layout: Layout, rhythms: Sequence[Rhythm], matrix: np.ndarray, rng: int = 0
) -> np.ndarray:
    """Coefficients (freqs, rows of matrix, epochs) of a white layer plus some rhythms."""
    coefficients = _background(layout, matrix.astype(float).tobytes(), rng).copy()
    for number, rhythm in enumerate(rhythms, start=1):
        band = (rhythm.band[0] <= FREQS) & (rhythm.band[1] >= FREQS)  # fmt: skip
        stream = np.random.default_rng([rng, number])
        sources = coupled_pair((band.sum(), ROW_EPOCHS), rhythm.coherency, stream)
        for centre, source in zip(rhythm.centres, sources, strict=False):
            pattern = (
                np.sqrt(rhythm.power) * matrix @ _pattern(layout, tuple(centre), rhythm.radius)
            )
            coefficients[band] += pattern[:, None] * source[:, None]
    return coefficients


def row_coherence(
    rhythms: Sequence[Rhythm], matrix: np.ndarray | None = None, rng: int = 0
) -> np.ndarray:
    """Figs. 9-13, 9-17 and 9-18: squared coherence of X with electrodes 1 to 8, (8, freqs).

    A stack of matrices gives a stack of results, from one simulation.
    """
    rows = (np.eye(111) if matrix is None else matrix)[..., row_indices(), :]
    x = scene(standard_layout(111), rhythms, rows.reshape(-1, 111), rng)
    x = x.reshape(-1, len(ROW_POINTS), ROW_EPOCHS)
    with_seed = squared_coherence(x @ x.conj().swapaxes(1, 2))[:, 0, 1:]
    return np.moveaxis(with_seed.reshape(len(FREQS), *rows.shape[:-2], -1), 0, -1)


@lru_cache(maxsize=2)
def _background(layout: Layout, matrix: bytes, rng: int) -> np.ndarray:
    """The white layer alone, which most sliders leave unchanged. Bytes can be a cache's key."""
    rows = np.frombuffer(matrix).reshape(-1, len(layout.names))
    return (rows @ layer_mixing(layout) @ _white(len(layout.names), rng).view(float)).view(complex)


@lru_cache(maxsize=32)
def _pattern(layout: Layout, centre: tuple[float, ...], radius: float) -> np.ndarray:
    return patch_pattern(layout, np.array(centre), radius)


@lru_cache(maxsize=2)
def _white(n_channels: int, rng: int) -> np.ndarray:
    return complex_noise((len(FREQS), n_channels, ROW_EPOCHS), rng)
