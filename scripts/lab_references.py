"""Writes the values that the Lab's tests are held against, from SciPy, antropy, scikit-learn and pingouin."""

import json
from pathlib import Path
from typing import Any

import antropy
import numpy as np
import pandas as pd
import pingouin
import scikit_posthocs
from numpy.typing import NDArray
from scipy import interpolate, linalg, signal, stats
from sklearn import covariance, decomposition, ensemble, linear_model, metrics, neighbors, neural_network, svm, tree
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

CRATES = Path(__file__).resolve().parent.parent / "crates"
RATE = 173.61

Array = NDArray[Any]


def envelope(values: Array, sign: int) -> Array:
    """Through the extrema, two of which are mirrored beyond each end."""
    places, last = signal.find_peaks(sign * values)[0], len(values) - 1
    knots = np.r_[-places[1::-1], places, 2 * last - places[:-3:-1]]
    heights = values[np.r_[places[1::-1], places, places[:-3:-1]]]
    return np.asarray(interpolate.CubicSpline(knots, heights, bc_type="natural")(np.arange(last + 1)))


def modes_of(values: Array) -> list[Array]:
    def extrema(of: Array) -> list[int]:
        return [len(signal.find_peaks(sign * of)[0]) for sign in (1, -1)]

    modes: list[Array] = []
    while len(modes) < 10 and min(extrema(mode := values - sum(modes))) >= 2:
        for _ in range(20):
            mean = (envelope(mode, 1) + envelope(mode, -1)) / 2
            change, mode = (mean**2).sum() / (mode**2).sum(), mode - mean
            is_mode = change < 0.1 and abs(sum(extrema(mode)) - np.count_nonzero(np.diff(mode < 0))) <= 1
            if is_mode or min(extrema(mode)) < 2:
                break
        modes.append(mode)
    return modes


def image_features(modes: list[Array]) -> list[float]:
    image = np.zeros((len(modes[0]) - 1, 1024))
    for analytic in signal.hilbert(modes):
        rows = np.floor(np.diff(np.unwrap(np.angle(analytic))) / np.pi * 1024).astype(int)
        times = np.flatnonzero((rows >= 0) & (rows < 1024))
        image[times, rows[times]] += np.abs(analytic)[times]
    hz, features = (np.arange(1024) + 0.5) * RATE / 2048, []
    for low, high in [(0, 4), (4, 8), (8, 12), (12, 30), (30, 50)]:
        band = image[:, (hz >= low) & (hz < high)]
        greys = np.round(255 * band[band > 0] / band.max())
        features += [greys.mean(), greys.var(), stats.skew(greys), stats.kurtosis(greys)]
    return features


def features() -> dict[str, Any]:
    noise = signal.lfilter([1], [1, -1.3, 0.5], np.random.default_rng(2).normal(0, 12, 900))
    values = (noise + 30 * np.sin(np.arange(900) * 0.36)).astype(np.float32).astype(float)
    lags = signal.correlate(values - values.mean(), values - values.mean())[899:]
    return {
        "samples": values,
        "welch": np.log10(signal.welch(values, RATE, "hamming", 256)[1]),
        "entropies": [
            antropy.app_entropy(values),
            antropy.sample_entropy(values),
            antropy.perm_entropy(values, normalize=True),
        ],
        "entropies_of_3_and_4": [
            antropy.app_entropy(values, 3),
            antropy.sample_entropy(values, 3),
            antropy.perm_entropy(values, 4, normalize=True),
        ],
        "reflections": [linalg.solve_toeplitz(lags[:order], lags[1 : order + 1])[-1] for order in range(1, 13)],
        "first_mode": modes_of(values)[0],
        "hilbert_huang": image_features(modes_of(values)),
    }


def classifiers(classes: int, count: int, width: int) -> dict[str, Any]:
    random = np.random.default_rng(classes * width)
    labels = random.choice(classes, count + 30, p=np.arange(2, classes + 2) / np.arange(2, classes + 2).sum())
    rows = random.normal(0, 0.9, (classes, width))[labels] + random.normal(0, 1, (count + 30, width))
    rows = rows.round(3).astype(np.float32).astype(float)
    x, y, unseen = rows[:count], labels[:count], rows[count:]
    residuals = x - np.array([x[y == label].mean(0) for label in range(classes)])[y]
    models = {
        "least-squares": linear_model.LinearRegression(),
        "ridge": linear_model.Ridge(3.0),
        "gaussian": LinearDiscriminantAnalysis("lsqr", shrinkage=0.2),
        "ledoit-wolf": LinearDiscriminantAnalysis("lsqr", covariance.ledoit_wolf_shrinkage(residuals)),
        "logistic": linear_model.LogisticRegression(C=0.5, tol=1e-10, max_iter=1000),
        "neighbours": neighbors.KNeighborsClassifier(5),
        "svm-linear": svm.SVC(kernel="linear", tol=1e-7),
        "svm-quadratic": svm.SVC(kernel="poly", degree=2, coef0=1, tol=1e-7),
        "svm-rbf": svm.SVC(C=10, tol=1e-7),
        "svm-sigmoid": svm.SVC(kernel="sigmoid", gamma=0.1 / (width * x.var()), tol=1e-7),
    }
    # On a few wide rows, many columns tie for a tree's best split.
    if count > width:
        models |= {
            "tree": tree.DecisionTreeClassifier(max_leaf_nodes=5, random_state=0),
            "boosting": ensemble.GradientBoostingClassifier(n_estimators=8, max_depth=2, random_state=0),
            "forest": ensemble.RandomForestClassifier(1000, random_state=0),
            "perceptron": neural_network.MLPClassifier([8], "tanh", solver="lbfgs", alpha=3.0, random_state=0),
        }
    scores = {}
    for name, model in models.items():
        if name in ("least-squares", "ridge"):
            scores[name] = model.fit(x, np.eye(classes)[y]).predict(unseen)
        elif name.startswith("svm"):
            values = model.fit(x, y).decision_function(unseen)
            scores[name] = np.c_[-values, values] if classes == 2 else values
        else:
            scores[name] = model.fit(x, y).predict_proba(unseen)
    even = scores["gaussian"] / np.bincount(y)
    scores["fisher"] = even / even.sum(1, keepdims=True)
    components = make_pipeline(StandardScaler(), decomposition.PCA(3, svd_solver="full")).fit(x).transform(unseen)
    return {"rows": x, "labels": y, "unseen": unseen, "components": components, "scores": scores}


def scores(classes: int) -> dict[str, Any]:
    random = np.random.default_rng(classes)
    truth = random.integers(0, classes, 80)
    predicted = np.where(random.random(80) < 0.6, truth, random.integers(0, classes, 80))
    average, values = "binary" if classes == 2 else "macro", (random.normal(0, 1, 80) + (truth == 1)).round(1)
    rest = metrics.multilabel_confusion_matrix(truth, predicted)[classes == 2 :]
    accuracy, recall = metrics.accuracy_score(truth, predicted), metrics.recall_score(truth, predicted, average=average)
    specificity = (rest[:, 0, 0] / rest[:, 0].sum(1)).mean()
    return {
        "truth": truth,
        "predicted": predicted,
        "values": values,
        "auc": metrics.roc_auc_score(truth == 1, values),
        "wilson": list(stats.binomtest(int((truth == predicted).sum()), 80).proportion_ci(method="wilson")),
        "accuracy": accuracy,
        "balanced_accuracy": metrics.balanced_accuracy_score(truth, predicted),
        "sensitivity": recall,
        "specificity": specificity,
        "ppv": metrics.precision_score(truth, predicted, average=average),
        "npv": (rest[:, 0, 0] / rest[:, :, 0].sum(1)).mean(),
        "f1": metrics.f1_score(truth, predicted, average=average),
        "kappa": metrics.cohen_kappa_score(truth, predicted),
        "mcc": metrics.matthews_corrcoef(truth, predicted),
        "geometric_mean": stats.gmean([accuracy, recall, specificity]),
    }


def tests(splits: int, whole: bool) -> dict[str, Any]:
    random = np.random.default_rng(splits)
    table = random.normal(0, [2, 3, 3, 6], (splits, 4)) + random.normal(0, 2, (splits, 1)) + [30, 31, 30, 33]
    table = table.round(0 if whole else 6)
    a, b, frame = table[:, 0], table[:, 1], pd.DataFrame(table)
    sphericity, repeated = pingouin.sphericity(frame), pingouin.rm_anova(frame, correction=True).to_numpy()[0]
    corrected = (a - b).mean() / np.sqrt((1 / splits + 1 / 9) * (a - b).var(ddof=1))
    return {
        "methods": table.T,
        "shapiro": list(stats.shapiro(a)),
        "paired_t": list(stats.ttest_rel(a, b)),
        "corrected_t": [corrected, 2 * stats.t.sf(abs(corrected), splits - 1)],
        "wilcoxon": list(stats.wilcoxon(a, b)),
        "box_cox": stats.boxcox(table[:, 3])[1],
        "anova": list(stats.f_oneway(*table.T)),
        "friedman": list(stats.friedmanchisquare(*table.T)),
        "dunn": scikit_posthocs.posthoc_siegel_friedman(table).iloc[0, 3],
        "repeated": [repeated[3], repeated[4], repeated[5]],
        "mauchly": [sphericity.W, sphericity.pval],
        "epsilons": [pingouin.epsilon(frame, correction=kind) for kind in ("gg", "hf")],
    }


def write(path: str, values: object) -> None:
    text = json.dumps(values, default=lambda array: array.tolist())
    rounded = json.loads(text, parse_float=lambda number: float(f"{float(number):.9g}"))
    (CRATES / path).write_text(json.dumps(rounded, separators=(",", ":")) + "\n")


def main() -> None:
    write("methods/tests/screening.json", features())
    write("learn/tests/sklearn.json", [classifiers(2, 120, 4), classifiers(3, 150, 5), classifiers(3, 20, 30)])
    checks = [tests(5, False), tests(10, False), tests(12, True), tests(30, False), tests(90, True)]
    write("learn/tests/statistics.json", {"scores": [scores(2), scores(4)], "tests": checks})


if __name__ == "__main__":
    main()
