"""Demos of lab 08, resting EEG."""

from matplotlib.axes import Axes

import coursekit as ck
from coursekit.demos.controls import menu, slider
from coursekit.demos.engine import Demo
from coursekit.plots.axes import chance_line, spectrum
from coursekit.plots.style import BLUE, ORANGE
from coursekit.recordings.physionet import REST_RUNS, REST_SUBJECTS, rest_file
from coursekit.studies.pairs import pair_spectrum

EYES = {"open": ORANGE, "closed": BLUE}


def _rest_spectra() -> dict[tuple[int, str], ck.Spectra]:
    return {
        (subject, eyes): ck.fourier(
            ck.cut_epochs(ck.read_recording(rest_file(subject, eyes))), fmax=40
        )
        for subject in REST_SUBJECTS
        for eyes in REST_RUNS
    }


def electrode_pair() -> Demo:
    rest = _rest_spectra()
    names = rest[1, "open"].names

    def draw(axes: list[Axes], subject: int, first: str, second: str, n_epochs: int) -> None:
        if first == second:
            raise ValueError(f"{first} is perfectly coherent with itself. Choose two electrodes.")
        alpha = []
        for eyes, color in EYES.items():
            pair = pair_spectrum(
                rest[subject, eyes], (names.index(first), names.index(second)), n_epochs
            )
            axes[0].plot(pair.freqs, pair.power[0] * 1e12, color=color, label=f"eyes {eyes}")
            axes[1].plot(pair.freqs, pair.squared, color=color)
            alpha.append(
                f"{pair.squared[(pair.freqs >= 8) & (pair.freqs <= 13)].mean():.2f} {eyes}"
            )
        chance_line(axes[1], ck.chance_level(n_epochs))
        axes[0].set_title(f"Power at {first}")
        axes[1].set_title(f"{first} and {second}, alpha: " + ", ".join(alpha))

    controls = {
        "first": menu("First electrode", sorted(names), "O1"),
        "second": menu("Second electrode", sorted(names), "O2"),
        "n_epochs": slider("Epochs K", 1, 30, 1, 30),
        "subject": menu("Subject", REST_SUBJECTS),
    }
    panels = [
        spectrum("Power density (µV²/Hz)", (0.3, 2e4), yscale="log"),
        spectrum("Squared coherence γ²"),
    ]
    return Demo("a pair of real electrodes", draw, controls, panels)
