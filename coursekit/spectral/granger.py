"""Direction from a fitted autoregressive model: Granger causality, PDC and DTF (lesson 15).

Each gives (freqs, channels, channels), in which [i, j] is the flow from i to j. The model is
fitted to the whole signal: ask for the frequencies you want, and do not filter first.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from coursekit.problems import require_finite


@dataclass(frozen=True)
class VarModel:
    """x[t] = Σ coefficients[k] @ x[t - 1 - k] + noise. Leading axes hold several models."""

    coefficients: np.ndarray  # (..., order, channels, channels)
    noise: np.ndarray  # (..., channels, channels), its covariance

    def polynomial(self, freqs: np.ndarray, sfreq: float) -> np.ndarray:
        """A(f), which turns the signal into the noise. Its inverse H(f) does the opposite."""
        lags = np.arange(1, self.coefficients.shape[-3] + 1)
        turns = np.exp(-2j * np.pi * np.outer(freqs, lags) / sfreq)
        mixed = np.moveaxis(np.tensordot(turns, self.coefficients, (1, -3)), 0, -3)
        return np.eye(self.noise.shape[-1]) - mixed

    def transfer(self, freqs: np.ndarray, sfreq: float) -> np.ndarray:
        return np.linalg.inv(self.polynomial(freqs, sfreq))


def fit_var(epochs: np.ndarray, order: int = 10) -> VarModel:
    """The least-squares model of (epochs, channels, times)."""
    return model_from_products(lagged_products(epochs, order).mean(axis=0), order)


def lagged_products(epochs: np.ndarray, order: int) -> np.ndarray:
    """Each epoch's covariance of the present and the last ``order`` samples of all channels."""
    epochs = np.asarray(epochs, dtype=float)
    if epochs.ndim != 3 or not 1 <= order < epochs.shape[2]:
        raise ValueError(
            f"Order {order} needs (epochs, channels, times) with more times than that, not {epochs.shape}."
        )
    require_finite(epochs, "The epochs (epoch, channel, sample)")
    centred = epochs - epochs.mean(axis=(0, 2), keepdims=True)
    history = sliding_window_view(centred, order + 1, axis=2)[..., ::-1].transpose(0, 3, 1, 2)
    rows = history.reshape(len(epochs), -1, history.shape[-1])
    return rows @ rows.swapaxes(1, 2) / rows.shape[-1]


def model_from_products(products: np.ndarray, order: int) -> VarModel:
    """Regress the present on the past."""
    n = products.shape[-1] // (order + 1)
    size = np.sqrt(np.einsum("...ii->...i", products))
    if not size.all() or np.any(
        np.linalg.cond(products / size[..., None] / size[..., None, :]) > 1e12
    ):
        raise ValueError(
            "The samples predict each other exactly, so no model can be fitted. Leave out a flat "
            "channel, one channel after an average reference, or a narrow filter; or use more data."
        )
    weights = np.linalg.solve(products[..., n:, n:], products[..., n:, :n])
    noise = products[..., :n, :n] - products[..., :n, n:] @ weights
    return VarModel(weights.reshape(*weights.shape[:-2], order, n, n).swapaxes(-1, -2), noise)


def granger(model: VarModel, freqs: np.ndarray, sfreq: float) -> np.ndarray:
    """Geweke's ln(power of j / the part of it that is not due to i), for two channels."""
    if model.noise.shape[-1] != 2:
        raise ValueError("This takes a model of two channels. For more, use pairwise_granger().")
    h, noise = model.transfer(freqs, sfreq), model.noise[..., None, :, :]
    power = np.sum((h @ noise) * h.conj(), axis=-1).real
    result = np.zeros(h.shape)
    for i, j in ((0, 1), (1, 0)):
        own_noise = noise[..., i, i] - noise[..., i, j] ** 2 / noise[..., j, j]
        result[..., i, j] = -np.log(1 - own_noise * np.abs(h[..., j, i]) ** 2 / power[..., j])
    return result


def pairwise_granger(
    epochs: np.ndarray, freqs: np.ndarray, sfreq: float, order: int = 10
) -> np.ndarray:
    """Granger causality from a model of each pair on its own; indirect paths count too."""
    result = np.zeros((len(freqs), epochs.shape[1], epochs.shape[1]))
    for pair in map(list, combinations(range(epochs.shape[1]), 2)):
        result[:, np.c_[pair], pair] = granger(fit_var(epochs[:, pair], order), freqs, sfreq)
    return result


def pdc(model: VarModel, freqs: np.ndarray, sfreq: float) -> np.ndarray:
    """Partial directed coherence: direct paths only. Each sender's squares sum to 1."""
    paths = np.abs(model.polynomial(freqs, sfreq)).swapaxes(-1, -2)
    return paths / np.linalg.norm(paths, axis=-1, keepdims=True)


def dtf(model: VarModel, freqs: np.ndarray, sfreq: float) -> np.ndarray:
    """The directed transfer function: all paths. Each receiver's squares sum to 1."""
    paths = np.abs(model.transfer(freqs, sfreq)).swapaxes(-1, -2)
    return paths / np.linalg.norm(paths, axis=-2, keepdims=True)
