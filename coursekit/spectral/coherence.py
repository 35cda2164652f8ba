"""The cross-spectrum and its normalised forms (lesson 01)."""

import numpy as np

from coursekit.problems import SingleEpochWarning, require_finite, require_memory, warn
from coursekit.spectral.fourier import Spectra

_VALUES_PER_BLOCK = 200_000  # a long recording is never copied whole


def cross_spectrum(spectra: Spectra) -> np.ndarray:
    """C[f, i, j], the mean over epochs of X_i times the conjugate of X_j.

    Shape (freqs, channels, channels), Hermitian. The diagonal is the one-sided power density.
    A positive phase means that channel i leads channel j.
    """
    x = by_frequency(spectra)
    csd = sum_of_products(x)
    csd /= x.shape[-1]
    return csd


def coherency(csd: np.ndarray) -> np.ndarray:
    """C_ij / sqrt(C_ii C_jj): complex, inside the unit circle, NaN for a flat channel.

    Takes a cross-spectrum (freqs, channels, channels), or one frequency's matrix.
    """
    csd = checked_csd(csd)
    power = np.einsum("...ii->...i", csd).real
    scale = 1 / np.sqrt(np.where(power > 0, power, np.nan))
    return csd * (scale[..., :, None] * scale[..., None, :])


def coherence(csd: np.ndarray) -> np.ndarray:
    """The modulus of coherency, from 0 to 1."""
    return np.minimum(np.abs(coherency(csd)), 1.0)  # rounding can overshoot by 1e-16


def squared_coherence(csd: np.ndarray) -> np.ndarray:
    """γ², the share of one channel's power that the other explains, from 0 to 1."""
    return coherence(csd) ** 2


def sum_of_products(x: np.ndarray) -> np.ndarray:
    """Sum x_i conj(x_j) over the epochs of (freqs, channels, epochs): a matrix product each."""
    result = np.empty((len(x), x.shape[1], x.shape[1]), x.dtype)
    step = max(1, _VALUES_PER_BLOCK // x[0].size)
    for start in range(0, len(x), step):
        block = np.ascontiguousarray(x[start : start + step])
        np.matmul(block, block.conj().swapaxes(1, 2), out=result[start : start + step])
    return result


def by_frequency(spectra: Spectra) -> np.ndarray:
    """The coefficients as (freqs, channels, epochs), checked for use in an all-pairs measure."""
    require_spectra(spectra)
    n_epochs, n_channels, n_freqs = spectra.coefficients.shape
    require_memory(
        (n_freqs, n_channels, n_channels),
        2 * 16,  # the result and one intermediate
        "An all-pairs result",
        "Narrow the band with fmin= and fmax= in fourier(), or use fewer channels.",
    )
    if n_epochs == 1:
        warn(
            "With one epoch, coherence is 1 for any two signals. "
            "Cut the recording into several epochs.",
            SingleEpochWarning,
        )
    return spectra.coefficients.T


def require_spectra(spectra: Spectra) -> None:
    if not isinstance(spectra, Spectra):
        raise TypeError(
            f"This measure works on the result of fourier(epochs), not on {type(spectra).__name__}."
        )


def checked_csd(csd: np.ndarray) -> np.ndarray:
    """A cross-spectrum as an array, or an error that says what it is instead."""
    if isinstance(csd, Spectra):
        raise TypeError("This measure works on a cross-spectrum: pass cross_spectrum(spectra).")
    csd = np.asarray(csd)
    if csd.ndim not in (2, 3) or csd.shape[-1] != csd.shape[-2]:
        raise ValueError(
            "A cross-spectrum has shape (freqs, channels, channels) or (channels, channels), "
            f"not {csd.shape}. Make one with cross_spectrum(fourier(epochs))."
        )
    require_finite(csd, "The cross-spectrum")
    return csd
