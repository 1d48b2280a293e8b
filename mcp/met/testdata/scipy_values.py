"""Prints scipy_values.json: SciPy's answers for inputs that the Go tests rebuild."""

import itertools
import json
from typing import Any

import numpy as np
import scipy
from scipy import linalg, optimize, special, stats

Array = Any


def fractions(n: int, stride: float) -> Array:
    return np.arange(1, n + 1) * stride % 1


def weibull(shape: float, scale: float, resolution: float) -> dict[str, float]:
    speeds = scale * (-np.log(1 - fractions(5000, 0.6180339887498949))) ** (1 / shape)
    if resolution:
        speeds = np.round(speeds / resolution) * resolution

    def tight(func: Any, x0: Array, args: Any, disp: int) -> Array:
        return optimize.fmin(func, x0, args, xtol=1e-10, ftol=1e-12, disp=disp)

    k, _, c = stats.weibull_min.fit(speeds[speeds > 0], floc=0, optimizer=tight)
    return {"Shape": shape, "Scale": scale, "Resolution": resolution, "K": k, "C": c}


def derivative(order: Array, x: Array, deviation: float) -> Array:
    """The partial derivative of a round normal density, at the points x."""
    z = x / deviation
    hermite = special.eval_hermitenorm(order, z) * (-1 / deviation) ** order
    return np.prod(hermite * stats.norm.pdf(z) / deviation, axis=-1)


def bandwidth(n: int, d: int) -> dict[str, Any]:
    x = 8 * np.sqrt(-np.log(1 - fractions(n, 0.6180339887498949)))
    y = 0.5 * x + 4 * fractions(n, 0.4142135623730951)
    y += 6 * (np.arange(1, n + 1) % 3 == 0)
    z = 0.2 * y - 0.3 * x + 5 * fractions(n, 0.7320508075688772) ** 2
    data = np.column_stack([x, y, z][:d])
    root = linalg.sqrtm(np.atleast_2d(np.cov(data.T)))
    sphered = data @ np.linalg.inv(root)

    orders = [np.array(r) for r in itertools.product(range(5), repeat=d) if sum(r) == 4]
    origin, twice = np.zeros(d), 2 * np.eye(d, dtype=int)
    kernel = np.array([derivative(r, origin, 1) for r in orders])
    bias = np.array([sum(derivative(r + e, origin, 2**0.5) for e in twice) for r in orders])
    pilot = optimize.minimize_scalar(
        lambda g: np.sum((kernel / (n * g ** (4 + d)) + g * g / 2 * bias) ** 2),
        bounds=(0.05, 2),
        options={"xatol": 1e-12},
    ).x
    pairs = sphered[:, None] - sphered[None]
    psi = {tuple(r): derivative(r, pairs, pilot).mean() for r in orders}
    tensor = np.zeros((d,) * 4)
    for index in np.ndindex(tensor.shape):
        tensor[index] = psi[tuple(np.bincount(index, minlength=d))]

    def matrix(entries: Array) -> Array:
        lower = np.zeros((d, d))
        lower[np.tril_indices(d)] = entries
        return lower @ lower.T

    def error(entries: Array) -> float:
        h = matrix(entries)
        variance = (4 * np.pi) ** (-d / 2) / (n * np.sqrt(np.linalg.det(h)))
        return float(np.log(variance + np.einsum("ij,kl,ijkl", h, h, tensor) / 4))

    start = 0.3 * np.eye(d)[np.tril_indices(d)]
    best = optimize.minimize(error, start, jac="3-point", options={"gtol": 1e-9}).x
    return {"N": n, "H": (root @ matrix(best) @ root).tolist()}


if __name__ == "__main__":
    weibulls = [(2, 8, 0), (1.2, 3, 0), (0.6, 5, 0), (3.5, 11, 0.01), (1.8, 4.5, 1)]
    values = {
        "SciPy": scipy.__version__,
        "Weibull": [weibull(*case) for case in [*weibulls, (25, 9, 0)]],
        "Bandwidth": [bandwidth(n, d) for n in (200, 1500) for d in (1, 2, 3)],
    }
    print(json.dumps(values, indent=1))
