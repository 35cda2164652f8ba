"""Measures that ignore whatever happens at zero lag (lessons 07 and 12).

Each is exactly 0 between a channel and a real multiple of it, and NaN for a flat channel.
"""

from collections.abc import Callable

import numpy as np

from coursekit.spectral.coherence import by_frequency, coherency, sum_of_products
from coursekit.spectral.fourier import Spectra

# Below this share of unexplained power, a pair's imaginary part is only rounding error.
_ROUNDING = 1e-11
_PRODUCTS_PER_BLOCK = 60_000  # stays in the processor's cache


def imaginary_coherence(csd: np.ndarray) -> np.ndarray:
    """The imaginary part of coherency (Nolte et al., 2004), from -1 to 1; positive if i leads j."""
    return imaginary_part(coherency(csd))


def residual_coherence(csd: np.ndarray) -> np.ndarray:
    """Im η / √(1 - (Re η)²) (Sekihara et al., 2012), from -1 to 1; positive if i leads j.

    It is the coherency of one channel with what a real regression on it leaves of the other, and
    does not change when the two leak into each other.
    """
    return residual_part(coherency(csd))


def imaginary_part(eta: np.ndarray) -> np.ndarray:
    """Imaginary coherence from coherency."""
    return np.where(is_real_copy(eta), 0.0, eta.imag)


def residual_part(eta: np.ndarray) -> np.ndarray:
    """Residual coherence from coherency. A real copy leaves no residual, and gives 0."""
    unexplained = np.maximum(1 - eta.real**2, _ROUNDING)
    return np.clip(imaginary_part(eta) / np.sqrt(unexplained), -1, 1)


def pli(spectra: Spectra) -> np.ndarray:
    """The phase lag index |mean of sign Im(X_i X_j*)| (Stam et al., 2007), from 0 to 1."""
    return _over_epochs(spectra, lambda lag: np.abs(np.sign(lag).mean(axis=-1)))


def wpli(spectra: Spectra) -> np.ndarray:
    """The weighted PLI, |Σ Im| / Σ |Im| over epochs (Vinck et al., 2011), from 0 to 1."""
    return _over_epochs(spectra, lambda lag: _ratio(np.abs(_sum(lag)), _sum(np.abs(lag))))


def debiased_squared_wpli(spectra: Spectra) -> np.ndarray:
    """wPLI² without the products of an epoch with itself, which cause its bias.

    With no lagged coupling it scatters around 0, so it is often negative. Clipping those values
    would bring the bias back.
    """

    def measure(lag: np.ndarray) -> np.ndarray:
        own = _sum(lag**2)
        return _ratio(_sum(lag) ** 2 - own, _sum(np.abs(lag)) ** 2 - own)

    return _over_epochs(spectra, measure)


def is_real_copy(eta: np.ndarray) -> np.ndarray:
    """Where a coherency says that one channel is a real multiple of the other."""
    return 1 - eta.real**2 < _ROUNDING


def _over_epochs(spectra: Spectra, measure: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Apply a symmetric measure to Im(X_i X_j*), given as (freqs, partners, epochs)."""
    x = by_frequency(spectra)
    n_freqs, n_channels, n_epochs = x.shape
    result = np.zeros((n_freqs, n_channels, n_channels))
    step = max(1, _PRODUCTS_PER_BLOCK // (n_channels * n_epochs))
    for start in range(0, n_freqs, step):
        block = slice(start, start + step)
        real, imag = x[block].real.copy(), x[block].imag.copy()
        for i in range(1, n_channels):
            lag = imag[:, i, None] * real[:, :i]
            lag -= real[:, i, None] * imag[:, :i]
            result[block, i, :i] = result[block, :i, i] = measure(lag)
        eta = coherency(sum_of_products(x[block]))
        result[block][is_real_copy(eta)] = 0
        result[block][np.isnan(eta)] = np.nan
    return result


def _sum(values: np.ndarray) -> np.ndarray:
    return values @ np.ones(values.shape[-1])  # several times faster than sum() on short rows


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return top / np.where(bottom > 0, bottom, np.inf)
