"""Coherence of one voxel with all the others, and its threshold (lessons 11 and 12).

No voxel-by-voxel matrix is ever formed, so memory grows only in proportion to the voxels.
"""

from collections.abc import Callable

import numpy as np

from coursekit.problems import Rng
from coursekit.sources.checks import one_matrix, real_matrix, require_sensors
from coursekit.spectral.lagged import imaginary_part, residual_part

MEASURES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "magnitude": np.abs,
    "imaginary": imaginary_part,
    "residual": residual_part,
}


def source_power(filters: np.ndarray, csd: np.ndarray) -> np.ndarray:
    """wᵀCw for each of the filters (voxels, sensors)."""
    return np.sum((filters @ real_matrix(csd, filters.shape[1])) * filters, axis=1)


def seed_coherency(filters: np.ndarray, csd: np.ndarray, seed: int) -> np.ndarray:
    """Coherency of the seed with every voxel: (voxels,). NaN where a filter passes nothing."""
    power, row = source_power(filters, csd), filters[seed] @ one_matrix(csd)
    return (filters @ row.real + 1j * (filters @ row.imag)) * _normaliser(power, seed)


def seed_map(filters: np.ndarray, csd: np.ndarray, seed: int, measure: str) -> np.ndarray:
    """The size of "magnitude", "imaginary" or "residual" coherence with the seed: (voxels,).

    There is no sign, because the sign of each voxel's filter is arbitrary.
    """
    return np.abs(_measure(measure)(seed_coherency(filters, csd, seed)))


def surrogate_threshold(maxima: np.ndarray, level: float = 0.99) -> float:
    """The value that a seed map without coupling stays under everywhere, with this probability."""
    rank = int(np.ceil(level * (len(maxima) + 1) - 1e-9))
    if not 0 < level < 1 or rank > len(maxima):
        raise ValueError(
            f"{len(maxima)} surrogates cannot give a level of {level}. "
            "Use a level between 0 and 1, and at least 1 / (1 - level) surrogates."
        )
    return float(np.sort(maxima)[rank - 1])


def surrogate_maxima(
    filters: np.ndarray,
    coefficients: np.ndarray,
    seed: int,
    measure: str = "imaginary",
    n_surrogates: int = 999,
    rng: Rng = None,
) -> np.ndarray:
    """The largest value of each seed map, with the seed turned by a random angle in each epoch.

    ``coefficients`` is (epochs, sensors, freqs), for a map from the mean cross-spectrum of those
    frequencies. For the lagged measures each voxel's real copy of the seed is left unturned.
    For magnitude, leakage counts as coupling, so seed blur passes the threshold.
    """
    require_sensors(coefficients.shape[1], filters.shape[1])
    by_sensor = np.ascontiguousarray(coefficients.swapaxes(0, 1), dtype=complex)
    sources = np.tensordot(filters, by_sensor.view(float), 1).view(
        complex
    )  # (voxels, epochs, freqs)
    power = np.sum(sources.view(float) ** 2, axis=(1, 2))
    # Turn all bins of an epoch together: the taper has made neighbouring bins dependent.
    products = np.sum(sources[seed] * sources.conj(), axis=-1) * _normaliser(power, seed)[:, None]
    leakage = np.zeros(len(products))
    if measure != "magnitude":  # these measures allow for a real part, so the surrogates keep it
        leakage = products.real.sum(axis=1)
        products = products - leakage[:, None] * products[seed]
    angles = np.random.default_rng(rng).uniform(0, 2 * np.pi, (n_surrogates, len(coefficients)))
    largest = []
    for block in np.array_split(angles, 1 + n_surrogates // 100):
        turned = np.exp(1j * block) @ products.T
        eta = turned if measure == "magnitude" else leakage + 1j * turned.imag
        largest.append(np.nanmax(np.abs(_measure(measure)(eta)), axis=1))
    return np.concatenate(largest)


def point_spread(filters: np.ndarray, pattern: np.ndarray) -> np.ndarray:
    """How strongly one source, with this sensor pattern, appears in every voxel."""
    return filters @ pattern


def cross_talk(one_filter: np.ndarray, leadfield: np.ndarray) -> np.ndarray:
    """How strongly a unit source at each voxel, at its worst orientation, enters one filter."""
    return np.linalg.norm(np.tensordot(one_filter, leadfield, 1), axis=-1)


def _normaliser(power: np.ndarray, seed: int) -> np.ndarray:
    if not power[seed] > 0:
        raise ValueError(f"The seed, voxel {seed}, has no signal. Choose another.")
    return 1 / (np.sqrt(power[seed]) * np.sqrt(np.where(power > 0, power, np.nan)))


def _measure(name: str) -> Callable[[np.ndarray], np.ndarray]:
    if name not in MEASURES:
        raise ValueError(f"measure is one of {list(MEASURES)}, not {name!r}.")
    return MEASURES[name]
