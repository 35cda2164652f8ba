"""References as matrices: ``matrix @ data`` is the data under that reference (lesson 05)."""

from collections.abc import Sequence

import numpy as np

from coursekit.head.layouts import Layout, on_scalp

_LEFT_MASTOID, _RIGHT_MASTOID = on_scalp(115, -108), on_scalp(115, 108)
_SITES = {
    "vertex": [on_scalp(0)],
    "left mastoid": [_LEFT_MASTOID],
    "ear": [on_scalp(113, 90)],  # the right one
    "linked mastoids": [_LEFT_MASTOID, _RIGHT_MASTOID],
}
_FARTHEST = 0.03  # m between a site and the electrode that may stand for it


def reference_matrix(layout: Layout, reference: str | Sequence[str]) -> np.ndarray:
    """I - 1wᵀ: every channel minus the mean of the reference electrodes.

    ``reference`` is "average", "vertex", "left mastoid", "ear", "linked mastoids", an electrode's
    name or a list of names. A single reference electrode becomes a flat channel.
    """
    weights = np.zeros(len(layout.names))
    weights[reference_electrodes(layout, reference)] = 1
    return np.eye(len(weights)) - weights / weights.sum()


def reference_electrodes(layout: Layout, reference: str | Sequence[str]) -> list[int]:
    """Indices of the electrodes that make up a reference."""
    if not isinstance(reference, str):
        if len(reference) == 0:
            raise ValueError("A reference needs at least one electrode.")
        return [layout.index(name) for name in reference]
    if reference == "average":
        return list(range(len(layout.names)))
    if reference in layout.names:
        return [layout.index(reference)]
    if reference not in _SITES:
        raise ValueError(f"{reference!r} is no electrode here, nor one of {['average', *_SITES]}.")
    distances = layout.distances(np.array(_SITES[reference]))
    if (gap := distances.min(axis=0).max()) > _FARTHEST:
        raise ValueError(
            f"This layout cannot give the {reference} reference: its nearest electrode is "
            f"{100 * gap:.1f} cm away. Name an electrode instead."
        )
    return distances.argmin(axis=0).tolist()
