"""Writes the 15 feature sets of one small epoch, worked out plainly with NumPy and SciPy."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal
from scipy.cluster.vq import kmeans2
from scipy.spatial.distance import cdist

Array = NDArray[Any]
Kernel = Callable[[Array], Array]

SETTINGS: dict[str, Any] = {
    "order": 4,
    "sigma_inter": 60.0,
    "size_inter": 7,
    "sigma_intra": 40.0,
    "lags": 5,
    "size_means": 6,
    "size_renyi": 9,
    "degree": 2,
    "offset": 30.0,
    "lags_polynomial": 3,
    "size_polynomial": 5,
    "swaps": 500,
    "is_canonical": True,
}


def triangle(matrix: Array) -> Array:
    rows, columns = np.triu_indices(len(matrix))
    return np.asarray(matrix[rows, columns] * np.where(rows == columns, 1, np.sqrt(2)))


def rbf(sigma: float) -> Kernel:
    return lambda rows: np.exp(-cdist(rows, rows, "sqeuclidean") / (2 * sigma**2))


def polynomial(rows: Array) -> Array:
    return np.asarray((rows @ rows.T + SETTINGS["offset"]) ** SETTINGS["degree"])


def dictionary(rows: Array, size: int, choice: str, kernel: Kernel) -> Array:
    chosen = [(2 * slot + 1) * len(rows) // (2 * size) for slot in range(size)]
    if choice != "renyi":
        centres = kmeans2(rows, rows[chosen], iter=10, minit="matrix")[0]
        return np.asarray(centres if choice == "means" else rows[cdist(centres, rows).argmin(axis=1)])
    state = 1

    def below(count: int) -> int:
        nonlocal state
        state = (state * 1664525 + 1013904223) % 2**32
        return state * count >> 32

    for _ in range(SETTINGS["swaps"]):
        index, slot = below(len(rows)), below(size)
        swapped = [index if place == slot else own for place, own in enumerate(chosen)]
        if index not in chosen and -np.log(kernel(rows[swapped]).mean()) > -np.log(kernel(rows[chosen]).mean()):
            chosen = swapped
    return np.asarray(rows[chosen])


def sets(epoch: Array) -> dict[str, Array]:
    def clouds(way: str, lags: int) -> list[Array]:
        return [epoch.T] if way == "inter" else [np.lib.stride_tricks.sliding_window_view(own, lags) for own in epoch]

    runs = clouds("intra", SETTINGS["order"] + 1)
    found = {"lpc": np.concatenate([np.linalg.lstsq(rows[:, -2::-1], rows[:, -1])[0] for rows in runs])}
    for way in ("inter", "intra"):
        found[f"cov-{way}"] = np.concatenate([triangle(np.cov(rows.T)) for rows in clouds(way, SETTINGS["lags"])])
        for choice in ("means", "nearest", "renyi"):
            of_rbf = "size_inter" if way == "inter" else "size_renyi" if choice == "renyi" else "size_means"
            kernels: list[tuple[str, Kernel, int, int]] = [
                ("rbf", rbf(SETTINGS[f"sigma_{way}"]), SETTINGS[of_rbf], SETTINGS["lags"]),
                ("poly", polynomial, SETTINGS["size_polynomial"], SETTINGS["lags_polynomial"]),
            ]
            for name, kernel, size, lags in kernels:
                chosen = [dictionary(rows, size, choice, kernel) for rows in clouds(way, lags)]
                vectors = [triangle(kernel(own[own.sum(axis=1).argsort()])) for own in chosen]
                found[f"kernel-{way}-{name}-{choice}"] = np.concatenate(vectors)
    return found


def main() -> None:
    epoch = np.round(signal.lfilter([15], [1, -1.1, 0.45], np.random.default_rng(1).normal(size=(3, 128))), 3)
    rounded = {name: [float(f"{value:.7g}") for value in values] for name, values in sets(epoch).items()}
    text = json.dumps({"settings": SETTINGS, "epoch": epoch.tolist(), "sets": rounded}, separators=(",", ":"))
    (Path(__file__).resolve().parent.parent / "crates/methods/tests/kernel.json").write_text(text + "\n")


if __name__ == "__main__":
    main()
