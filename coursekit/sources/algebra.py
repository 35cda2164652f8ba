"""Small pieces of linear algebra that the source methods share."""

import numpy as np

_SILENT = 1e-10  # an eigenvalue this far below the largest is a direction that no sensor sees


def matrix_power(matrices: np.ndarray, exponent: float) -> np.ndarray:
    """A power of symmetric matrices, in which directions with no power stay at zero."""
    values, vectors = np.linalg.eigh(matrices)
    kept = values > _SILENT * values[..., -1:]
    scale = np.where(kept, np.where(kept, values, 1) ** exponent, 0)
    return (vectors * scale[..., None, :]) @ vectors.swapaxes(-1, -2)


def with_fixed_sign(vectors: np.ndarray) -> np.ndarray:
    """Eigenvectors come with either sign; make the largest entry positive on every machine."""
    return vectors * np.sign(np.take_along_axis(vectors, np.abs(vectors).argmax(-1)[..., None], -1))


def whitener(covariance: np.ndarray, rank: int | None = None) -> np.ndarray:
    """W such that W C Wᵀ is the identity, keeping the ``rank`` strongest directions.

    The row of a direction that has no power, as after an average reference, is zero.
    """
    scale = np.ones(covariance.shape[:-1])
    if rank is None:  # then units must not decide what counts as no power
        power = np.einsum("...ii->...i", covariance)
        scale = np.where(power > 0, power, np.inf) ** -0.5
    values, vectors = np.linalg.eigh(covariance * scale[..., None] * scale[..., None, :])
    values, vectors = values[..., ::-1][..., :rank], vectors[..., ::-1][..., :rank]
    gain = np.where(values > _SILENT * values[..., :1], values, np.inf) ** -0.5
    return (vectors * gain[..., None, :] * scale[..., None]).swapaxes(-1, -2)
