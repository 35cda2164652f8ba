"""The analyses of lab 17, each with its chance level."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from coursekit.head.anatomy import HeadModel
from coursekit.head.layouts import Layout
from coursekit.problems import Rng
from coursekit.sources import routes
from coursekit.sources.algebra import whitener
from coursekit.sources.inverse import make_inverse
from coursekit.sources.maximc import EPOCHS_PER_DIMENSION, gim
from coursekit.sources.seed_maps import seed_map, surrogate_maxima, surrogate_threshold
from coursekit.spectral.coherence import cross_spectrum
from coursekit.spectral.fourier import Spectra, band_slice

LEFT_MOTOR_CORTEX = (-0.04, -0.02, 0.05)


@dataclass(frozen=True)
class GimCurve:
    gim: np.ndarray
    chance: float  # one level for all frequencies, set by the most erratic of them
    rank: int
    chance_by_freq: np.ndarray | None = None  # the same 5% in all, shared out evenly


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
    apart, leads = neighbour_leads(spectra, layout, place_in_file)
    far = apart >= len(place_in_file) / 5
    return float(np.median(leads[far] / apart[far])) if far.sum() >= 5 else None


def neighbour_leads(
    spectra: Spectra, layout: Layout | None, place_in_file: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each pair of neighbours: places apart in the file, and the later one's lead in seconds."""
    apart = place_in_file[:, None] - place_in_file
    beta = (spectra.freqs >= 13) & (spectra.freqs <= 30)
    if layout is None or not beta.any():
        return np.empty(0), np.empty(0)
    pairs = (layout.distances() < 0.05) & (apart > 0)
    phases = np.angle(cross_spectrum(spectra)[beta][:, pairs])
    return apart[pairs], np.mean(phases / (2 * np.pi * spectra.freqs[beta, None]), axis=0)


def imaginary_chance_level(n_epochs: int, alpha: float = 0.05) -> float:
    """The size of imaginary coherence that mixing of steady sources passes with probability alpha."""
    return float(ndtri(1 - alpha / 2) / np.sqrt(2 * n_epochs))


def imaginary_threshold(coefficients: np.ndarray, rng: Rng = 0) -> float:
    """What |Im η|, averaged over these bins, stays under in all pairs 95% of the time by chance.

    ``coefficients`` is (epochs, channels, freqs).
    """
    x = coefficients / np.sqrt(np.mean(np.abs(coefficients) ** 2, axis=0))
    mirrors, largest = _mirrors(len(x), rng), []
    for i in range(x.shape[1] - 1):
        lagged = (x[:, i + 1 :] @ x[:, i, :, None].conj())[..., 0].imag / x.shape[-1]
        largest.append(np.abs(mirrors @ np.nan_to_num(lagged)).max(axis=1))
    return _upper_five_percent(np.max(largest, axis=0))


def gim_against_chance(spectra: Spectra, rng: Rng = 0) -> GimCurve:
    """GIM, and what its mirrored surrogates stay under at all frequencies 95% of the time."""
    n_epochs, n_channels, _ = spectra.coefficients.shape
    rank = int(np.clip(n_epochs // EPOCHS_PER_DIMENSION, 2, min(10, n_channels)))
    csd, (i, j) = cross_spectrum(spectra), np.triu_indices(rank, 1)
    white = whitener(csd.real, rank) @ spectra.coefficients.T  # mirroring leaves C_R as it is
    mirrors = _mirrors(n_epochs, rng)
    curves = np.array(
        [np.sum(((y[i] * y[j].conj()).imag @ mirrors.T) ** 2, axis=0) for y in white]
    ).T
    mean, spread = curves.mean(axis=0), curves.std(axis=0)
    z = (curves - mean) / np.where(spread > 0, spread, 1)
    by_freq = mean + spread * _upper_five_percent(z.max(axis=1))
    return GimCurve(gim(csd, rank), _upper_five_percent(curves.max(axis=1)), rank, by_freq)


def _mirrors(n_epochs: int, rng: Rng) -> np.ndarray:
    """Weights (1000, epochs) for a mean in which random epochs are conjugated; first the data's.

    That reverses their lags and keeps their power, so the test holds for unequal epochs too.
    """
    signs = np.random.default_rng(rng).choice([-1, 1], (1000, n_epochs))
    signs[0] = 1
    return signs / n_epochs


def _upper_five_percent(maxima: np.ndarray) -> float:
    """With very few epochs the data tie with many surrogates, and must not pass by rounding."""
    return float(np.quantile(maxima, 0.95, method="higher") * (1 + 1e-6))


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
