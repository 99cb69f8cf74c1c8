"""Writes the values that the Rust tests are held against, from SciPy, MNE and timescoring."""

import json
import math
from pathlib import Path

import mne
import numpy as np
from scipy import optimize, signal
from timescoring.annotations import Annotation
from timescoring.scoring import EventScoring, SampleScoring

CRATES = Path(__file__).resolve().parent.parent / "crates"
RATE = 256.0

Events = list[tuple[float, float]]


def corner_for(stated_hz: float, kind: str) -> float:
    """The Butterworth corner at which two passes are 3 dB down at `stated_hz`, found by search."""

    def excess(corner: float) -> float:
        _, response = signal.sosfreqz(signal.butter(2, corner, kind, fs=RATE, output="sos"), [stated_hz], fs=RATE)
        return float(abs(response[0]) ** 2 - math.sqrt(0.5))

    return float(optimize.brentq(excess, stated_hz / 2, stated_hz * 1.5))


def dsp() -> dict[str, list[float]]:
    samples = (100 + np.random.default_rng(1).normal(0, 20, 800).cumsum() / 5).round(2)
    edges = [(1.0, "highpass"), (70.0, "lowpass")]
    sections = np.vstack([signal.butter(2, corner_for(hz, kind), kind, fs=RATE, output="sos") for hz, kind in edges])
    filtered = signal.sosfiltfilt(sections, samples, padtype="even", padlen=640)
    _, density = signal.periodogram(samples[:400], RATE, "hann", nfft=512)
    _, welch = signal.welch(samples, RATE, "hann", nperseg=256)
    notch = signal.iirnotch(50.0, 50.0 / (3.0 * math.sqrt(math.sqrt(2) - 1)), RATE)
    return {
        "samples": samples.tolist(),
        "filtered": filtered.round(4).tolist(),
        "notched": signal.filtfilt(*notch, samples, padtype="even", padlen=398).round(4).tolist(),
        "density": density.round(7).tolist(),
        "welch": welch.round(7).tolist(),
    }


def montages() -> dict[str, dict[str, float]]:
    """One sample of each electrode, and of each lead that MNE makes of them."""
    names = [
        "Fp1",
        "Fp2",
        "F7",
        "F3",
        "Fz",
        "F4",
        "F8",
        "T7",
        "C3",
        "Cz",
        "C4",
        "T8",
        "P7",
        "P3",
        "Pz",
        "P4",
        "P8",
        "O1",
        "O2",
        "A1",
        "A2",
    ]
    values = np.random.default_rng(2).normal(0, 50, (len(names), 1)).round(1)
    raw = mne.io.RawArray(values, mne.create_info(names, RATE, "eeg"), verbose="error")

    def averaged(bad: list[str]) -> dict[str, float]:
        scalp = raw.copy().drop_channels(["A1", "A2"])
        good = [name for name in scalp.ch_names if name not in bad]
        data = scalp.set_eeg_reference(good, verbose="error").get_data()[:, 0]
        return {f"{name}-Avg": round(float(value), 4) for name, value in zip(scalp.ch_names, data, strict=True)}

    pairs = [(first, second) for first in names for second in names if first != second]
    bipolar = mne.set_bipolar_reference(raw, *map(list, zip(*pairs, strict=True)), verbose="error")
    return {
        "recorded": dict(zip(names, values[:, 0].tolist(), strict=True)),
        "pairs": dict(zip(bipolar.ch_names, bipolar.get_data()[:, 0].round(4).tolist(), strict=True)),
        "average": averaged([]),
        "average without T7": averaged(["T7"]),
    }


def random_events(random: np.random.Generator, length: float) -> Events:
    """Lengths and distances that straddle each of SzCORE's limits."""
    events: Events = []
    end = 0.0
    while True:
        onset = end + float(random.choice([5, 29, 31, 59, 61, 89, 90, 91, 400, 900]) + random.choice([0, 0.25, 0.5]))
        end = onset + float(random.choice([0.5, 1, 12.3, 60, 299, 300, 301, 700]))
        if end > length:
            return events
        events.append((onset, end))


def szcore_case(seed: int) -> dict[str, object]:
    random = np.random.default_rng(seed)
    length = int(random.choice([100, 600, 3600]))
    reference, detected = random_events(random, length), random_events(random, length)
    case: dict[str, object] = {"length": length, "reference": reference, "detected": detected}
    for name, scoring in [("event", EventScoring), ("sample", SampleScoring)]:
        score = scoring(Annotation(reference, 10, 10 * length), Annotation(detected, 10, 10 * length))
        figures = [score.tp, score.fp, score.refTrue - score.tp, score.sensitivity, score.precision, score.f1]
        case[name] = [None if math.isnan(figure) else round(float(figure), 6) for figure in [*figures, score.fpRate]]
    return case


def main() -> None:
    (CRATES / "dsp/tests/scipy.json").write_text(json.dumps(dsp()) + "\n")
    (CRATES / "recording/tests/mne.json").write_text(json.dumps(montages()) + "\n")
    cases = ",\n".join(json.dumps(szcore_case(seed)) for seed in range(120))
    (CRATES / "methods/tests/timescoring.json").write_text(f"[\n{cases}\n]\n")


if __name__ == "__main__":
    main()
