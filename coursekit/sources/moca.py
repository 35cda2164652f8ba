"""Minimum overlap component analysis: demixing source maps (lesson 13)."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from coursekit.problems import require_finite
from coursekit.sources.algebra import matrix_power


@dataclass(frozen=True)
class Moca:
    fields: np.ndarray  # (voxels, 3, n): the given fields @ transform
    transform: np.ndarray  # (n, n); it demixes the sensor patterns too


def moca(fields: np.ndarray) -> Moca:
    """Mix n source maps (voxels, 3, n) so that they overlap least (Marzetti et al., 2008).

    The order, sign and size of the results carry no meaning.
    """
    fields = np.asarray(fields)
    transform = orthonormaliser(fields)
    demixed = fields @ transform
    for _ in range(200):
        largest = 0.0
        for pair in map(list, combinations(range(fields.shape[2]), 2)):
            angle = best_angle(demixed[..., pair])
            demixed[..., pair] = demixed[..., pair] @ rotation(angle)
            transform[:, pair] = transform[:, pair] @ rotation(angle)
            largest = max(largest, abs(angle))
        if largest < 1e-9:
            break
    return Moca(demixed, transform)


def orthonormaliser(fields: np.ndarray) -> np.ndarray:
    """The mixture after which the maps have length 1 and are uncorrelated over the brain."""
    if fields.ndim != 3 or np.iscomplexobj(fields):
        raise ValueError(f"Source maps are real, of shape (voxels, 3, n), not {fields.shape}.")
    require_finite(fields, "The fields")
    columns = fields.reshape(-1, fields.shape[2])
    lengths = np.linalg.norm(columns, axis=0)
    columns = columns / np.where(lengths > 0, lengths, 1)
    gram = columns.T @ columns
    if np.linalg.eigvalsh(gram)[0] < 1e-9:
        raise ValueError("One map is zero or a mixture of the others. Pass fewer maps.")
    return matrix_power(gram, -0.5) / lengths[:, None]


def best_angle(pair: np.ndarray) -> float:
    """The rotation of two orthonormal maps that minimises their overlap, in closed form."""
    first, second = pair[..., 0], pair[..., 1]
    m = np.sum(first * second, axis=1)
    n = np.sum(second**2 - first**2, axis=1) / 2
    return float(np.arctan2(-2 * m @ n, n @ n - m @ m) / 4)


def overlap(pair: np.ndarray) -> float:
    """The sum over voxels of the squared dot product of two maps."""
    return float(np.sum(np.sum(pair[..., 0] * pair[..., 1], axis=1) ** 2))


def rotation(angle: float) -> np.ndarray:
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
