"""Writes what the decoding of imagined movement is held against, from SciPy, scikit-learn and pyRiemann."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyriemann.tangentspace import TangentSpace
from scipy import io, linalg, signal
from scipy.spatial.distance import cdist
from sklearn.covariance import ledoit_wolf, shrunk_covariance

Array = NDArray[Any]
CRATES = Path(__file__).resolve().parent.parent / "crates"
LAGS, PAIRS, ZETA, PHI, ALPHA, RADIUS = 1, 2, 0.2, (0.05, 0.1), 0.01, 0.8


def lagged(trial: Array) -> Array:
    return np.vstack([trial[:, LAGS - lag : trial.shape[1] - lag] for lag in range(LAGS + 1)])


def means(trials: Array) -> list[Array]:
    """For each class, which take turns."""
    scaled = [rows @ rows.T / np.sum(rows**2) for rows in map(lagged, trials)]
    return [np.mean(scaled[own::2], axis=0) for own in (0, 1)]


def filters(pair: list[Array], penalty: Array | float = 0.0, pairs: int = PAIRS) -> Array:
    """As Lotte and Guan: the largest of each class against the other with the penalty. Each has length 1."""
    ends = [linalg.eigh(pair[own], pair[1 - own] + penalty)[1][:, ::-1] for own in (0, 1)]
    chosen = np.array([end[:, place] for place in range(pairs) for end in ends])
    return np.asarray(chosen / np.linalg.norm(chosen, axis=1, keepdims=True))


def divergence(other: Array, own: Array) -> float:
    ratio = np.linalg.det(own) / np.linalg.det(other)
    return float(np.log(ratio) + np.trace(np.linalg.solve(own, other)) - len(own)) / 2


def variants(people: list[Array], positions: Array) -> dict[str, Array]:
    (own, *others), (count, *counts) = map(means, people), [len(trials) / 2 for trials in people]
    theirs = [sum(n * other[side] for n, other in zip(counts, others, strict=True)) for side in (0, 1)]
    blends = [(1 - ZETA) * count * own[side] + ZETA * theirs[side] for side in (0, 1)]
    nearest = [
        np.average([other[side] for other in others], 0, [1 / divergence(other[side], own[side]) for other in others])
        for side in (0, 1)
    ]
    samples = [
        np.hstack([rows / np.sqrt(np.mean(np.sum(rows**2, axis=0))) for rows in map(lagged, people[0][side::2])])
        for side in (0, 1)
    ]
    kinship = np.exp(-cdist(positions, positions, "sqeuclidean") / RADIUS**2)
    usefulness = np.mean([np.abs(filters(other, 0.0, 3)) for other in others], axis=(0, 1))
    return {
        "csp": filters(own),
        "ccsp1": filters([blend / (count + sum(counts)) for blend in blends]),
        "ccsp2": filters([(1 - ZETA) * own[side] + ZETA * nearest[side] for side in (0, 1)]),
        "glrcsp": filters([shrunk_covariance(blends[side], PHI[side]) for side in (0, 1)]),
        "dlcsp-auto": filters([ledoit_wolf(rows.T, assume_centered=True)[0] for rows in samples]),
        "dlcsp-cvd": filters([shrunk_covariance(own[side], PHI[side]) for side in (0, 1)]),
        "srcsp": filters(own, ALPHA * np.kron(np.eye(LAGS + 1), np.diag(kinship.sum(axis=1)) - kinship)),
        "wtrcsp": filters(own, ALPHA * np.diag(1 / usefulness)),
    }


def main() -> None:
    random = np.random.default_rng(2)

    def person(trials: int) -> Array:
        mixing = np.eye(4) + 0.4 * random.normal(size=(2, 4, 4))
        noise = signal.lfilter([1], [1, -0.6], random.normal(size=(trials, 4, 40)))
        return np.round([mixing[index % 2] @ own for index, own in enumerate(noise)], 3)

    people, positions = [person(trials) for trials in (8, 6, 4)], np.round(random.normal(size=(4, 3)) / 2, 2)
    covariances = [shrunk_covariance(rows @ rows.T / np.sum(rows**2), 0.005) for rows in map(lagged, people[0])]
    space = TangentSpace(metric={"mean": "logeuclid", "map": "riemann"}).fit(np.array(covariances[:6]))
    first, second = means(people[0])
    impulse = np.r_[0.0, 1.0, np.zeros(58)]
    values = {
        "people": people,
        "positions": positions,
        "filters": variants(people, positions),
        "eigenvalues": linalg.eigvalsh(first, first + second)[::-1],
        "tangent": space.transform(np.array(covariances[6:])),
        "impulse": signal.sosfilt(signal.butter(5, [8, 30], "bandpass", fs=160, output="sos"), impulse),
    }
    text = json.dumps(values, default=lambda array: array.tolist())
    rounded = json.loads(text, parse_float=lambda number: float(f"{float(number):.9g}"))
    (CRATES / "methods/tests/motor.json").write_text(json.dumps(rounded, separators=(",", ":")) + "\n")
    for name, kind in (("packed", np.uint8), ("plain", np.float64)):
        classes = {"classlabel": np.array([[1], [2], [4], [3], [1]], dtype=kind)}
        io.savemat(CRATES / f"lab/tests/fixtures/classes-{name}.mat", classes, do_compression=name == "packed")


if __name__ == "__main__":
    main()
