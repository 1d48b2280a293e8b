"""SVR and a neural network, by scikit-learn."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from harness import CORES, Array, Outcome, measure, read
from sklearn.neural_network import MLPRegressor
from sklearn.svm import SVR


def learn(kind: str, x: Array, y: Array, wanted: Array, threads: int = 1) -> Array:
    """Fit y on x, both standardised, and predict the rows of wanted."""
    centre, spread = x.mean(axis=0), x.std(axis=0)
    if kind == "svr":
        # The cache holds every kernel value of a year's rows.
        model = SVR(gamma="auto", cache_size=400)
    else:
        model = MLPRegressor(
            hidden_layer_sizes=(10,),
            activation="tanh",
            early_stopping=True,
            validation_fraction=0.2,
            random_state=0,
        )
    model.fit((x - centre) / spread, (y - y.mean()) / y.std())

    # Rounded speeds repeat, so predict each only once.
    places = np.arange(len(wanted))
    if wanted.shape[1] == 1:
        distinct, places = np.unique(wanted[:, 0], return_inverse=True)
        wanted = distinct[:, None]
    with ThreadPoolExecutor(threads) as pool:  # LIBSVM releases the interpreter's lock
        parts = list(pool.map(model.predict, np.array_split((wanted - centre) / spread, threads)))
    return np.maximum(np.concatenate(parts)[places] * y.std() + y.mean(), 0)


def fit_and_predict(folder: Path, kind: str) -> Outcome:
    studies, rows, campaign = read(folder, "shape").astype(int)
    targets = read(folder, "target").reshape(studies, rows)
    inputs = read(folder, "speed").reshape(studies, -1, rows)
    if inputs.shape[1] > 1:
        angles = np.radians(read(folder, "direction")).reshape(inputs.shape)
        inputs = np.hstack([inputs, inputs * np.sin(angles), inputs * np.cos(angles)])

    def work() -> list[Array]:
        return [
            learn(kind, x.T[:campaign], y[:campaign], x.T, CORES)
            for x, y in zip(inputs, targets, strict=True)
        ]

    return measure(work, np.concatenate)
