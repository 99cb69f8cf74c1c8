"""The Python side of `make bench`: each work's input, its peers, and what counts as agreeing with them.

usage: peers.py input NAME FOLDER    writes FOLDER/NAME.in, from FOLDER/hour.edf and the real recordings
       peers.py race NAME FOLDER     checks each peer against FOLDER/NAME.ours, times it, and prints JSON
"""

import importlib.util
import json
import os
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import antropy
import edfio
import emd
import mne
import numpy as np
import pyemd_rs
from mne.decoding import CSP
from numpy.typing import NDArray
from pyriemann.spatialfilters import CSP as RiemannCSP
from scipy import signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import StratifiedShuffleSplit

Array = NDArray[Any]
DATA = Path(__file__).resolve().parent.parent / os.environ.get("AFTERWAVE_DATA", "../shared/data")
RATE = 256
MOST_RUNS, FEWEST_RUNS, PATIENCE_S = 41, 3, 3.0


@dataclass
class Race:
    rows: Sequence[Array] | bytes
    peers: dict[str, Callable[[], Any]]
    # From ours and theirs, both flat, to how far apart they are.
    distance: Callable[[Array, Array], float]
    tolerance: float
    is_simulated: bool = True


def relative(ours: Array, theirs: Array) -> float:
    return float(np.max(np.abs(ours - theirs)) / np.max(np.abs(theirs)))


def signals(hour: Path) -> Array:
    return np.array([own.data for own in edfio.read_edf(hour).signals], dtype=np.float32)


def segment(hour: Path) -> tuple[Array, bool]:
    path = DATA / "bonn/Z/Z001.txt"
    return (np.loadtxt(path), False) if path.exists() else (signals(hour)[0, :4097].astype(float), True)


def decode(hour: Path) -> Race:
    def by_edfarray() -> Any:
        import edfarray

        with edfarray.EdfFile(str(hour), scan_annotations=False) as file:
            return file.read_page(0, file.duration)

    peers: dict[str, Callable[[], Any]] = {
        "edfio": lambda: [own.data for own in edfio.read_edf(hour).signals],
        "MNE": lambda: mne.io.read_raw_edf(hour).get_data(units="uV"),
    }
    if importlib.util.find_spec("edfarray"):
        peers["edfarray"] = by_edfarray
    return Race(hour.read_bytes(), peers, relative, 1e-6)


def band_pass(hour: Path) -> Race:
    rows, sections = signals(hour), signal.butter(4, [1, 40], "bandpass", fs=RATE, output="sos")

    def distance(ours: Array, theirs: Array) -> float:
        # The ends are padded differently.
        ours, theirs = (own.reshape(len(rows), -1)[:, 10 * RATE : -10 * RATE] for own in (ours, theirs))
        return relative(ours, theirs)

    peers: dict[str, Callable[[], Any]] = {
        "SciPy": lambda: signal.sosfiltfilt(sections, rows),
        "SciPy, by rows": lambda: [signal.sosfiltfilt(sections, row) for row in rows],
    }
    # Ours is in single precision. The tolerance is a third of a 16-bit step, were the largest value at full scale.
    return Race(list(rows), peers, distance, 1e-5)


def welch(hour: Path) -> Race:
    rows = signals(hour)
    peers: dict[str, Callable[[], Any]] = {"SciPy": lambda: signal.welch(rows, RATE, nperseg=256)[1]}
    return Race(list(rows), peers, lambda ours, theirs: float(np.max(np.abs(ours / theirs - 1))), 1e-3)


def entropy(hour: Path) -> Race:
    samples, is_simulated = segment(hour)
    return Race([samples], {"antropy": lambda: [antropy.app_entropy(samples, 2)]}, relative, 1e-5, is_simulated)


def modes(hour: Path) -> Race:
    (samples, is_simulated), sifts, count = segment(hour), 10, 6
    never = dict.fromkeys(["svar_thresh", "energy_ratio_thresh", "std_thresh"], 0.0)
    fixed = {"stop_method": "fixed", "max_iters": sifts}
    peers: dict[str, Callable[[], Any]] = {
        "emd": lambda: emd.sift.sift(samples, max_imfs=count, imf_opts=fixed)[:, :count].T,
        "pyemd-rs": lambda: pyemd_rs.emd(samples, count, sifts + 1, **never)[0],
    }

    def distance(ours: Array, theirs: Array) -> float:
        # Each holds the envelopes' ends and takes flat tops in its own way, which tells on the slower modes.
        # By this measure, the two peers are 0.07 apart.
        pairs = zip(ours.reshape(count, -1)[:3, 300:-300], theirs.reshape(count, -1)[:3, 300:-300], strict=True)
        return max(1 - float(np.corrcoef(pair)[0, 1]) for pair in pairs)

    return Race([samples], peers, distance, 0.1, is_simulated)


def renyi(epoch: Array) -> Array:
    """All leads take each swap together, and only the row that it changes is worked out."""
    lags, size, scale = 5, 23, -0.5 / 150.0**2
    rows, state = np.lib.stride_tricks.sliding_window_view(epoch, lags, axis=1), 1
    first = (2 * np.arange(size) + 1) * rows.shape[1] // (2 * size)
    chosen, is_chosen, leads = np.tile(first, (len(epoch), 1)), np.zeros(rows.shape[:2], bool), np.arange(len(epoch))
    is_chosen[:, first] = True

    def kernel(own: Array) -> Array:
        return np.asarray(np.exp(scale * np.sum((own[:, :, None] - own[:, None]) ** 2, axis=3)))

    held = rows[:, first].copy()
    matrix = kernel(held)
    for _ in range(500):
        draws = []
        for count in (rows.shape[1], size):
            state = (state * 1664525 + 1013904223) % 2**32
            draws.append(state * count >> 32)
        index, slot = draws
        apart = held - rows[:, index, None]
        values = np.exp(scale * np.einsum("ijk,ijk->ij", apart, apart))
        values[:, slot] = 1
        better = leads[(values.sum(axis=1) < matrix[:, slot].sum(axis=1)) & ~is_chosen[:, index]]
        if len(better):
            is_chosen[better, chosen[better, slot]], is_chosen[better, index] = False, True
            chosen[better, slot], held[better, slot] = index, rows[better, index]
            matrix[better, slot] = matrix[better, :, slot] = values[better]
    above, beside = np.triu_indices(size)
    matrix = kernel(held[leads[:, None], held.sum(axis=2).argsort(axis=1)])
    return np.asarray(matrix[:, above, beside] * np.where(above == beside, 1, np.sqrt(2)))


def kernel_features(hour: Path) -> Race:
    epoch = signals(hour)[:18, 60 * RATE : 62 * RATE]
    epoch -= epoch.mean(axis=1, keepdims=True)

    def distance(ours: Array, theirs: Array) -> float:
        # The share of leads that differ. Rounding can tip a close swap, and that lead then goes its own way.
        return float(np.mean(np.abs(ours - theirs).reshape(len(epoch), -1).max(axis=1) > 1e-4))

    return Race(list(epoch), {"NumPy": lambda: renyi(epoch)}, distance, 0.12)


def imagery(hour: Path) -> tuple[Array, Array, bool]:
    paths = [DATA / f"motor-imagery/S001/S001R{run:02}.edf" for run in (4, 8, 12)]
    sections, trials, classes = signal.butter(5, [8, 30], "bandpass", fs=160, output="sos"), [], []
    if not all(path.exists() for path in paths):
        run = signal.sosfiltfilt(sections, signals(hour)[:, : 45 * 320])
        return np.array(np.split(run, 45, axis=1)), np.arange(45) % 2, True
    for path in paths:
        run = signal.sosfiltfilt(sections, signals(path))
        for cue in (own for own in edfio.read_edf(path).annotations if own.text != "T0"):
            trials.append(run[:, round(160 * cue.onset) + 80 :][:, :320])
            classes.append(int(cue.text == "T2"))
    return np.array(trials), np.array(classes), False


def spatial_patterns(hour: Path) -> Race:
    trials, classes, is_simulated = imagery(hour)
    drawn = StratifiedShuffleSplit(100, test_size=0.5, random_state=1).split(trials, classes)
    splits = [(train, np.sort(test)) for train, test in drawn]

    def predictions(features: Callable[[Array], Array]) -> list[Array]:
        def predict(train: Array, test: Array) -> Array:
            rows = features(train)
            return np.asarray(LinearDiscriminantAnalysis().fit(rows[train], classes[train]).predict(rows[test]))

        return [predict(*split) for split in splits]

    def by_pyriemann() -> list[Array]:
        covariances = trials @ trials.swapaxes(1, 2)
        even = covariances / np.trace(covariances, axis1=1, axis2=2)[:, None, None]

        def features(train: Array) -> Array:
            filters = RiemannCSP(21).fit(even[train], classes[train]).filters_
            first, second = (
                np.sum(filters @ even[train[classes[train] == own]].mean(0) * filters, 1) for own in (0, 1)
            )
            ends = filters[np.argsort(first / second)[[0, 1, 2, -3, -2, -1]]]
            return np.asarray(np.log(np.sum(ends @ covariances * ends, axis=2)))

        return predictions(features)

    def by_mne() -> list[Array]:
        even = trials / np.linalg.norm(trials, axis=(1, 2), keepdims=True)
        csp = CSP(6, cov_est="epoch", component_order="alternate", rank="full")
        return predictions(lambda train: csp.fit(even[train], classes[train]).transform(trials))

    rows = [classes, *np.concatenate(trials), *(train for train, _ in splits)]
    peers: dict[str, Callable[[], Any]] = {"pyRiemann": by_pyriemann, "MNE": by_mne}
    return Race(rows, peers, lambda ours, theirs: float(np.mean(ours != theirs)), 0.02, is_simulated)


RACES = {
    "decode": decode,
    "filter": band_pass,
    "welch": welch,
    "entropy": entropy,
    "emd": modes,
    "kernel": kernel_features,
    "csp": spatial_patterns,
}


def median_seconds(work: Callable[[], Any]) -> float:
    times: list[float] = []
    while len(times) < FEWEST_RUNS or (len(times) < MOST_RUNS and sum(times) < PATIENCE_S):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main(step: str, name: str, folder: str) -> None:
    mne.set_log_level("ERROR")
    race = RACES[name](Path(folder, "hour.edf"))
    if step == "input":
        rows = race.rows
        data = (
            rows if isinstance(rows, bytes) else b"".join(np.r_[len(row), row].astype("<f4").tobytes() for row in rows)
        )
        Path(folder, f"{name}.in").write_bytes(data)
        return
    ours, results = np.fromfile(Path(folder, f"{name}.ours"), "<f4"), []
    for peer, work in race.peers.items():
        distance = race.distance(ours, np.ravel(work()))
        if not distance <= race.tolerance:
            sys.exit(f"{name}: ours and {peer}'s differ by {distance:.3g}, and may by {race.tolerance}.")
        results.append({"peer": peer, "peer_s": median_seconds(work), "distance": distance})
    print(json.dumps({"simulated": race.is_simulated, "peers": results}))


if __name__ == "__main__":
    main(*sys.argv[1:])
