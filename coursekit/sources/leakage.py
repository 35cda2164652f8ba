"""Two sources of equal power whose estimates leak into each other (lesson 12).

The estimated seed is S + d₁T, and the estimated target is T + d₂S.
"""

import numpy as np


def leaky_coherency(eta: complex, d1: float, d2: float) -> complex:
    """The coherency of the two estimates, given the true coherency of seed and target."""
    return complex((eta + d1 + d2 + d1 * d2 * np.conj(eta)) / _spread(eta, d1, d2))


def leakage_bias(eta: complex, d1: float, d2: float) -> float:
    """Ω: the factor by which the leakage multiplies imaginary coherence."""
    return (1 - d1 * d2) / _spread(eta, d1, d2)


def bias_bounds(d: float) -> tuple[float, float]:
    """The least and the most that Ω can be when d₁ = d₂ = d."""
    if not abs(d) < 1:
        raise ValueError(f"The bounds need a leak between -1 and 1, not {d}.")
    return (1 - abs(d)) / (1 + abs(d)), (1 + abs(d)) / (1 - abs(d))


def _spread(eta: complex, d1: float, d2: float) -> float:
    """The root of the product of the two estimates' powers."""
    if abs(eta) > 1 + 1e-12:
        raise ValueError(f"A coherency cannot be longer than 1, and this one is {abs(eta):g}.")
    powers = (1 + d1**2 + 2 * d1 * eta.real) * (1 + d2**2 + 2 * d2 * eta.real)
    if powers < 1e-24:
        raise ValueError("The leak cancels one of the two signals completely. Use a smaller one.")
    return float(np.sqrt(powers))
