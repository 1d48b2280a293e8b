"""Print SciPy's orthogonal lines and Kendall's tau for the speeds on standard input."""

import json
import sys

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats

question = json.load(sys.stdin)
x, y = np.array(question["X"]), np.array(question["Y"])


def distances(line: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the perpendicular distances to a slope, with or without an offset."""
    return (y - line[0] * x - line[1:].sum()) / np.sqrt(1 + line[0] ** 2)


def fit(start: list[float]) -> list[float]:
    """Minimise the squared distances numerically."""
    tight = {"xtol": 1e-15, "ftol": 1e-15, "gtol": 1e-15}
    return optimize.least_squares(distances, start, jac="cs", **tight).x.tolist()


json.dump(
    {
        "Line": fit([1, 0]),
        "ThroughOrigin": [*fit([1]), 0],
        "Tau": stats.kendalltau(x, y).statistic,
    },
    sys.stdout,
)
