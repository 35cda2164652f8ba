"""Demos of lesson 16, causal networks."""

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

import coursekit as ck
from coursekit.demos.controls import menu, slider, steps
from coursekit.demos.engine import Demo
from coursekit.head.template import template_head
from coursekit.plots.axes import bar_chart, bars, graph
from coursekit.plots.networks import network
from coursekit.plots.slices import mark_sources, slice_panel
from coursekit.plots.style import BLUE, GREEN, GREY, RED, SKY
from coursekit.problems import Progress
from coursekit.simulate.brain import brain_noise
from coursekit.simulate.systems import delayed_pair
from coursekit.sources.routes import Interaction, fixed_inverse
from coursekit.studies import ewald
from coursekit.studies import monte_carlo as study

_COLOURS = {"right": BLUE, "undecided": GREY, "wrong": RED}
_BINS = 41  # around the rhythm's peak; the whole spectrum would be too slow for a slider


def break_a_route() -> Demo:
    head = template_head()
    for inverse in ("wmne", "sloreta", "eloreta"):
        fixed_inverse(head, inverse)

    @lru_cache(maxsize=2)
    def drawn(rng: int) -> tuple[np.ndarray, dict[int, np.ndarray], np.ndarray, int]:
        source, background = np.random.default_rng(rng).spawn(2)
        rhythm, noise = (
            study.random_rhythm(source),
            study.spectra_of(brain_noise(head, ewald.N_TIMES, background)),
        )
        pairs = {
            delay: study.spectra_of(delayed_pair(rhythm, delay)).coefficients for delay in range(9)
        }
        peak = int(np.mean(np.abs(pairs[0][:, 0]) ** 2, axis=0).argmax())
        start = np.clip(peak - _BINS // 2, 0, len(noise.freqs) - _BINS)
        band = slice(start, start + _BINS)
        cropped = {delay: pair[..., band].copy() for delay, pair in pairs.items()}
        return noise.freqs[band], cropped, noise.coefficients[..., band].copy(), peak - start

    def draw(
        axes: list[Axes],
        route: str,
        x1: int,
        z1: int,
        x2: int,
        z2: int,
        noise: float,
        delay: int,
        rng: int,
    ) -> None:
        freqs, pairs, background, peak = drawn(rng)
        true = np.array([[x1, -2, z1], [x2, -2, z2]]) / 100
        if np.array_equal(*true):
            raise ValueError("Both dipoles are at one place. Move one of them.")
        patterns = ewald.dipole_patterns(true) / np.sqrt(2)
        x = (patterns @ pairs[delay].view(float) + np.sqrt(noise) * background.view(float)).view(
            complex
        )
        best = (
            np.abs(np.mean(pairs[delay][:, 0] * pairs[delay][:, 1].conj(), axis=0).imag).argmax()
            if delay
            else peak
        )
        at_peak = Interaction(np.empty(0), freqs[best], np.cov(x[..., best].T), 20)
        found = study.run_route(route, ck.Spectra(x, freqs, head.names), at_peak)
        z, error = study.judge(found, true)
        for ax, view in zip(axes, ("coronal", "axial"), strict=True):
            mark_sources(ax, true[0], view, "true driver", "o", GREEN, 14)
            mark_sources(ax, true[1], view, "true receiver", "s", SKY, 13)
            network(ax, found, view)
        axes[0].set_title(
            f"z = {z:+.1f}: " + ("right" if z > 2 else "WRONG" if z < -2 else "undecided")
        )
        axes[1].set_title(f"Mean error {100 * error:.1f} cm")

    controls = {
        "x1": slider("Driver, left to right", -5, 5, 1, -4, "cm"),
        "z1": slider("Driver, height", -2, 5, 1, 5, "cm"),
        "x2": slider("Receiver, left to right", -5, 5, 1, 4, "cm"),
        "z2": slider("Receiver, height", -2, 5, 1, 4, "cm"),
        "noise": steps("Noise / signal power", (0.1, 0.3, 1, 3, 10, 30, 100, 300), 1, "×"),
        "delay": slider("Delay", 0, 8, 1, 4, "samples"),
        "route": menu("Route", study.ROUTES.keys()),
    }
    panels = [slice_panel("coronal", -0.02), slice_panel("axial", 0.03)]
    return Demo("break a route", draw, controls, panels, widths=(1.3, 1), height=4.3)


def random_pairs() -> Demo:
    done: dict[tuple[int, str, int], dict[tuple[str, int, float], study.Outcomes]] = {}

    def draw(axes: list[Axes], n_runs: int, route: str, rng: int, progress: Progress) -> None:
        if (n_runs, route, rng) not in done:
            done[n_runs, route, rng] = study.monte_carlo(
                n_runs, [route], (4, 0), rng=rng, progress=progress
            )
        for ax, delay in zip(axes, (4, 0), strict=True):
            outcomes = done[n_runs, route, rng][route, delay, 1]
            ax.axhspan(-2, 2, color="0.88", label="undecided")
            ax.plot(
                100 * outcomes.error,
                outcomes.z.clip(-39, 39),
                "o",
                color=BLUE,
                markersize=4,
                alpha=0.6,
            )
            right, wrong, _ = outcomes.counts().values()
            lines = (
                {"right": right, "wrong": wrong} if delay else {"false detections": right + wrong}
            )
            summary = ", ".join(
                f"{name} {study.percent(count, n_runs)}" for name, count in lines.items()
            )
            ax.set_title(f"Delay of {delay} samples, {n_runs} runs\n{summary}")

    controls = {
        "n_runs": steps("Runs (1300: minutes)", (20, 40, 100, 300, 1300), 20),
        "route": menu("Route", study.ROUTES.keys()),
    }
    panels = [
        graph(
            "Localisation error (cm)", (0, 10), "z, driver to receiver\n(cut off at ±39)", (-40, 40)
        ),
        graph("Localisation error (cm)", (0, 10), "", (-8, 8)),
    ]
    return Demo("random pairs", draw, controls, panels, widths=(1.3, 1), height=4.2)


def scoreboard(outcomes: dict[tuple[str, int, float], study.Outcomes]) -> Demo:
    noises = sorted({noise for _, _, noise in outcomes})
    names = [
        "paper's\nroute",
        "pseudo-\ninverse",
        "with\nsLORETA",
        "with\neLORETA",
        "RAP-\nMUSIC",
    ]
    limits = {
        "any": (0, 1),
        "under 6 cm": (0, 0.06),
        "6 to 9 cm": (0.06, 0.09),
        "over 9 cm": (0.09, 1),
    }

    def draw(axes: list[Axes], noise: float, apart: tuple[float, float]) -> None:
        results = [outcomes[route, 4, noise] for route in study.ROUTES]
        separation = results[0].separation  # every route had the same dipoles
        chosen = (apart[0] <= separation) & (separation < apart[1])
        counts = [
            study.Outcomes(each.z[chosen], each.error[chosen], separation[chosen]).counts()
            for each in results
        ]
        places, bottom = np.arange(len(results)), np.zeros(len(results))
        for name, color in _COLOURS.items():
            top = bottom + [100 * count[name] / max(1, chosen.sum()) for count in counts]
            bars(axes[0], places, top, 0.8, color, name, bottom)
            bottom = top
        errors = np.concatenate([each.error[chosen] for each in results])
        axes[1].plot(np.repeat(places, chosen.sum()), 100 * errors, "o", color=BLUE, alpha=0.4)
        axes[0].set_title(f"Direction, {chosen.sum()} pairs")
        axes[1].set_title("Localisation")

    controls = {
        "noise": steps("Noise / signal power", noises, noises[0], "×"),
        "apart": menu("Dipoles apart", limits),
    }
    panels = [
        bar_chart(names, "Share of runs (%)", (0, 100)),
        bar_chart(names, "Error (cm)", (0, 9)),
    ]
    return Demo("scoreboard", draw, controls, panels)
