"""The analyses of lab 17, each with its chance level."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from coursekit.head.anatomy import HeadModel
from coursekit.head.layouts import Layout
from coursekit.problems import Rng
from coursekit.simulate.waves import complex_noise
from coursekit.sources import routes
from coursekit.sources.inverse import make_inverse
from coursekit.sources.maximc import EPOCHS_PER_DIMENSION, gim
from coursekit.sources.seed_maps import seed_map, surrogate_maxima, surrogate_threshold
from coursekit.spectral.coherence import cross_spectrum
from coursekit.spectral.fourier import Spectra, band_slice

LEFT_MOTOR_CORTEX = (-0.04, -0.02, 0.05)


@dataclass(frozen=True)
class GimCurve:
    gim: np.ndarray
    chance: float
    rank: int


@dataclass(frozen=True)
class SeedMap:
    values: np.ndarray
    threshold: float
    seed: int


def skew_per_channel(
    spectra: Spectra, layout: Layout | None, place_in_file: np.ndarray
) -> float | None:
    """Seconds by which each channel seems to lead the one before it in the file.

    It is the median over neighbouring electrodes that are far apart in the file, at 13 to 30 Hz.
    None if there are too few of those.
    """
    apart = place_in_file[:, None] - place_in_file
    beta = (spectra.freqs >= 13) & (spectra.freqs <= 30)
    if layout is None or not beta.any():
        return None
    pairs = (layout.distances() < 0.05) & (apart >= len(apart) / 5)
    if pairs.sum() < 5:
        return None
    phases = np.angle(cross_spectrum(spectra)[beta][:, pairs])
    return float(
        np.median(np.mean(phases / (2 * np.pi * spectra.freqs[beta, None]), axis=0) / apart[pairs])
    )


def imaginary_chance_level(n_epochs: int, alpha: float = 0.05) -> float:
    """The size of imaginary coherence that mixing alone passes with probability alpha at most."""
    return float(ndtri(1 - alpha / 2) / np.sqrt(2 * n_epochs))


def gim_against_chance(spectra: Spectra, rng: Rng = 0) -> GimCurve:
    """GIM, and what noise of the same size stays under at all frequencies 95% of the time."""
    n_epochs, n_channels, n_freqs = spectra.coefficients.shape
    rank = int(np.clip(n_epochs // EPOCHS_PER_DIMENSION, 2, min(10, n_channels)))
    generator, by_chance = np.random.default_rng(rng), []
    for _ in range(20):
        x = complex_noise((500, rank, min(n_epochs, 200)), generator)
        by_chance.append(
            gim(x @ x.conj().swapaxes(1, 2)) * x.shape[2] / n_epochs
        )  # it falls as 1/K
    chance = np.quantile(by_chance, 1 - 0.05 / n_freqs)
    return GimCurve(gim(cross_spectrum(spectra), rank), float(chance), rank)


def on_template(spectra: Spectra, head: HeadModel, band: tuple[float, float]) -> Spectra:
    """The head model's channels in a band, with the average reference of just those."""
    bins = band_slice(spectra.freqs, *band)
    x = spectra.coefficients[:, [spectra.names.index(name) for name in head.names], bins]
    return Spectra(x - x.mean(axis=1, keepdims=True), spectra.freqs[bins], head.names)


def motor_seed_map(spectra: Spectra, head: HeadModel, rng: Rng = 0) -> SeedMap:
    """Imaginary coherence with the left motor cortex after a beamformer; threshold at 0.95."""
    csd, seed = cross_spectrum(spectra).mean(axis=0), head.nearest(LEFT_MOTOR_CORTEX)
    filters = make_inverse(head.leadfield, "dics", csd).filters(csd)
    maxima = surrogate_maxima(filters, spectra.coefficients, seed, rng=rng)
    return SeedMap(
        seed_map(filters, csd, seed, "imaginary"), surrogate_threshold(maxima, 0.95), seed
    )


def strongest_pair(spectra: Spectra, head: HeadModel) -> routes.Network:
    """The RAP-MUSIC route of lesson 16, starting from spectra."""
    peak = routes.strongest_interaction(spectra)
    return routes.directed(spectra, peak, routes.locate_by_music(peak, head))
