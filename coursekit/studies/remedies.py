"""Every remedy for volume conduction under one name each, so that they can be compared."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from coursekit.head.laplacians import hjorth_laplacian, spline_laplacian
from coursekit.head.layouts import Layout
from coursekit.head.references import reference_matrix
from coursekit.spectral.coherence import cross_spectrum, squared_coherence
from coursekit.spectral.fourier import Spectra
from coursekit.spectral.lagged import debiased_squared_wpli, imaginary_coherence, pli, wpli
from coursekit.spectral.phase import plv

MEASURES: dict[str, Callable[[Spectra], np.ndarray]] = {
    "squared coherence": lambda spectra: squared_coherence(cross_spectrum(spectra)),
    "PLV": plv,
    "|imaginary coherence|": lambda spectra: np.abs(imaginary_coherence(cross_spectrum(spectra))),
    "PLI": pli,
    "wPLI": wpli,
    "debiased wPLI²": debiased_squared_wpli,
}


@lru_cache(maxsize=32)
def spatial_filter(layout: Layout, name: str) -> np.ndarray:
    """The matrix of "as recorded", a reference, "Hjorth Laplacian" or "spline Laplacian"."""
    if name == "as recorded":
        return np.eye(len(layout.names))
    if name == "Hjorth Laplacian":
        return hjorth_laplacian(layout)
    if name == "spline Laplacian":
        return spline_laplacian(layout, smoothing=1e-7)  # lesson 06 shows why not the default
    return reference_matrix(layout, name)


def filtered(spectra: Spectra, matrix: np.ndarray) -> Spectra:
    """Spectra after a square spatial filter, which commutes with the Fourier transform."""
    return Spectra(matrix @ spectra.coefficients, spectra.freqs, spectra.names)


def one_bin(coefficients: np.ndarray) -> Spectra:
    """Spectra with a single frequency, from coefficients (channels, epochs)."""
    names = [str(index) for index in range(len(coefficients))]
    return Spectra(coefficients.T[..., None], np.array([10.0]), names)
