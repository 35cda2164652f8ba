"""EEG and MEG connectivity, written to be read beside the equations.

Units are SI and epochs are (epochs, channels, times). In every directed or signed result, a
positive entry [i, j] means that i leads or sends to j.
"""

from coursekit.head.four_sphere import four_sphere_leadfield
from coursekit.recordings.reading import read_recording
from coursekit.spectral.coherence import coherence, coherency, cross_spectrum, squared_coherence
from coursekit.spectral.epochs import cut_epochs
from coursekit.spectral.fourier import Spectra, fourier
from coursekit.spectral.lagged import debiased_squared_wpli, imaginary_coherence, pli, wpli
from coursekit.spectral.phase import phase_only_coherence, plv
from coursekit.spectral.statistics import chance_level, confidence_interval

__all__ = [
    "Spectra",
    "chance_level",
    "coherence",
    "coherency",
    "confidence_interval",
    "cross_spectrum",
    "cut_epochs",
    "debiased_squared_wpli",
    "four_sphere_leadfield",
    "fourier",
    "imaginary_coherence",
    "phase_only_coherence",
    "pli",
    "plv",
    "read_recording",
    "squared_coherence",
    "wpli",
]
