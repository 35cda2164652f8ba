"""Measures that keep each epoch's phase and discard its amplitude (lesson 03)."""

import numpy as np

from coursekit.spectral.coherence import by_frequency, sum_of_products
from coursekit.spectral.fourier import Spectra


def plv(spectra: Spectra) -> np.ndarray:
    """The phase-locking value |mean of exp(i(φ_i - φ_j))| across epochs (Lachaux et al., 1999).

    Shape (freqs, channels, channels), from 0 to 1. An epoch in which a channel is flat has no
    phase and does not count for that channel's pairs; a channel that is always flat gives NaN.
    """
    x = by_frequency(spectra)
    amplitude = np.abs(x)
    has_phase = amplitude > 0
    unit = x * (1 / np.where(has_phase, amplitude, np.inf))
    count = x.shape[-1] if has_phase.all() else sum_of_products(has_phase.astype(float))
    return np.minimum(np.abs(sum_of_products(unit)) / np.where(count, count, np.nan), 1.0)


def phase_only_coherence(spectra: Spectra) -> np.ndarray:
    """Squared coherence of coefficients scaled to length 1, which is the square of the PLV."""
    return plv(spectra) ** 2
