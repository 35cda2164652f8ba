"""Sensor data from a few dipoles in a head model, with noise from the rest of the brain."""

from functools import lru_cache

import numpy as np

from coursekit.head.anatomy import HeadModel
from coursekit.problems import Rng
from coursekit.sources.algebra import matrix_power


@lru_cache(maxsize=8)
def noise_mixing(head: HeadModel) -> np.ndarray:
    """Mixes white noise into what independent sources at every voxel give; mean power 1.

    Gaussian noise is fully described by its covariance, here LLᵀ, so one noise source per sensor
    does exactly what thousands of dipoles would.
    """
    gains = head.leadfield.reshape(len(head.leadfield), -1)
    covariance = gains @ gains.T
    return matrix_power(covariance / np.mean(np.diag(covariance)), 0.5)


def brain_noise(head: HeadModel, n_times: int, rng: Rng = None) -> np.ndarray:
    """White noise from every voxel, as the sensors see it: (sensors, times), mean power 1."""
    # Uniform numbers are five times faster to draw than Gaussian ones, and the mixing and the
    # Fourier transform add up so many of them that the coefficients are Gaussian all the same.
    white = np.random.default_rng(rng).random((len(head.names), n_times), np.float32)
    white -= 0.5
    return (np.sqrt(12) * noise_mixing(head)).astype(np.float32) @ white


def unit_power(values: np.ndarray) -> np.ndarray:
    """The same values, scaled to a mean power of 1."""
    return values / np.sqrt(np.mean(np.abs(values) ** 2))
