"""What the scalp sees of a whole layer of radial dipoles, in closed form (lessons 04 and 06)."""

import numpy as np
from numpy.polynomial.legendre import legval
from scipy.special import eval_legendre

from coursekit.head.four_sphere import (
    CONDUCTIVITIES,
    RADII,
    SCALP_RADIUS,
    degrees_needed,
    shell_gains,
    with_skull,
)

LAYER_RADIUS = 0.078  # m: the cortex, 2 mm inside the brain
_N = degrees_needed(LAYER_RADIUS / SCALP_RADIUS)


def dipole_harmonics(skull: float = 40) -> np.ndarray:
    """H₁, H₂ ...: one radial dipole in the layer gives Σ Hₙ Pₙ(cos θ) volts per A·m."""
    depth_factor = _N * (LAYER_RADIUS / SCALP_RADIUS) ** (_N - 1)
    scale = 4 * np.pi * CONDUCTIVITIES[0] * SCALP_RADIUS**2
    return shell_gains(_N, RADII, with_skull(skull)) * depth_factor / scale


def white_layer_coherency(distance: float | np.ndarray, skull: float = 40) -> np.ndarray:
    """Coherency at this distance along the scalp (m), if all the dipoles are independent.

    It is real and the same at every frequency. ``skull`` is brain over skull conductivity.
    """
    terms = dipole_harmonics(skull) ** 2 / (2 * _N + 1)
    return _series(terms[:60], distance) / terms[:60].sum()  # squared terms fade twice as fast


def patch_potential(
    distance: float | np.ndarray, radius: float, *, laplacian: bool = False
) -> np.ndarray:
    """Potential at this scalp distance from the middle of a round patch that acts in unison.

    ``radius`` is measured along the layer. The result is in V per unit dipole density (A·m/m²);
    with ``laplacian`` it is minus the exact surface Laplacian of that potential.
    """
    rim = eval_legendre(np.arange(len(_N) + 2), np.cos(radius / LAYER_RADIUS))
    share = 2 * np.pi * LAYER_RADIUS**2 * (rim[:-2] - rim[2:]) / (2 * _N + 1)
    sharpening = _N * (_N + 1) / SCALP_RADIUS**2 if laplacian else 1
    return _series(dipole_harmonics() * share * sharpening, distance)


def _series(terms: np.ndarray, distance: float | np.ndarray) -> np.ndarray:
    return np.asarray(legval(np.cos(np.asarray(distance) / SCALP_RADIUS), [0, *terms]))
