"""Zhang's scenario I in NumPy: 20 fits a period, and the hybrids as matrix products."""

import itertools
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from harness import CORES, Array, Outcome, measure, read
from learners import learn
from threadpoolctl import threadpool_limits

HOURS = range(2000, 11501, 500)
BATCH = 8  # hybrids at a time, so that the arrays stay in the processor's cache


def weibull(speeds: Array) -> tuple[Array, Array]:
    """Return each row's maximum-likelihood k and c, with zeros left out."""
    positive = speeds > 0
    count = positive.sum(axis=1)
    logs = np.log(speeds, out=np.zeros_like(speeds), where=positive)
    squares, zeros = logs * logs, speeds.shape[1] - count
    mean_log = logs.sum(axis=1) / count
    k = (speeds.std(axis=1) / speeds.mean(axis=1)) ** -1.086
    while True:
        powers = np.exp(k[:, None] * logs)
        total = powers.sum(axis=1) - zeros
        first, second = np.vecdot(powers, logs) / total, np.vecdot(powers, squares) / total
        step = (1 / k + mean_log - first) / (second - first**2 + 1 / k**2)
        k = k + step
        if np.abs(step).max() < 1e-3:
            return k, np.exp((np.log(total / count) + step * first) / k)


class Plant:
    """Mean power from a table over whole degrees and tenths of m/s."""

    def __init__(self, table: Array, hub_factor: float, directions: Array) -> None:
        table = table.reshape(360, -1)
        self.last = table.shape[1] - 1
        self.slopes = np.diff(table, append=0).ravel()
        table[:, -1] = 0  # from the cut-out on
        self.slopes[self.last :: self.last + 1] = 0
        self.levels = table.ravel()
        self.scale = 10 * hub_factor
        self.rows = directions.astype(int) * table.shape[1]

    def power(self, speeds: Array) -> Array:
        position = np.minimum(speeds * self.scale, self.last)
        column = position.astype(int)
        cell = self.rows + column
        return np.mean(self.levels[cell] + (position - column) * self.slopes[cell], axis=1)


def components(x: Array, y: Array, wanted: Array) -> list[Array]:
    """Predict by least squares, variance ratio, a network and SVR."""
    slopes = np.polyfit(x, y, 1)[0], y.std() / x.std()
    lines = [np.maximum(y.mean() + slope * (wanted - x.mean()), 0) for slope in slopes]
    return lines + [learn(kind, x[:, None], y, wanted[:, None]) for kind in ("ann", "svr")]


def metrics(hybrids: Array, truth: Array, plants: list[Plant], truth_fit: Array) -> Array:
    errors = np.abs(hybrids - truth)
    k, c = weibull(hybrids)
    return np.column_stack(
        [
            np.sqrt(np.vecdot(errors, errors) / len(truth)),
            hybrids.mean(axis=1) / truth.mean(),
            hybrids.var(axis=1) / truth.var(),
            errors.mean(axis=1),
            errors.max(axis=1),
            k / truth_fit[0],
            c / truth_fit[1],
            *(plant.power(hybrids) for plant in plants),
        ]
    )


def search(folder: Path) -> Outcome:
    target, distance, climb = (read(folder, name) for name in ("target", "distance", "climb"))
    references = read(folder, "speed").reshape(len(distance), -1)
    test = slice(HOURS[-1], None)
    plants = [
        Plant(read(folder, f"plant{i}"), factor, read(folder, "direction")[test])
        for i, factor in enumerate(read(folder, "hub"))
    ]
    weights = (2 - distance / distance.sum() - climb / climb.sum()) / (2 * (len(distance) - 1))
    choices = np.array(list(itertools.product(range(4), repeat=len(weights))))
    mixing = (np.eye(4)[choices] * weights[:, None]).reshape(len(choices), -1)
    truth_fit = np.array(weibull(target[None, test]))

    def period(hours: int) -> Array:
        columns = np.vstack([components(x[:hours], target[:hours], x[test]) for x in references])
        batches = np.split(mixing, len(mixing) // BATCH)
        return np.vstack([metrics(rows @ columns, target[test], plants, truth_fit) for rows in batches])

    def work() -> list[Array]:
        with threadpool_limits(1), ThreadPoolExecutor(CORES) as pool:
            return list(pool.map(period, reversed(HOURS)))[::-1]

    return measure(work, lambda periods: np.stack(periods, axis=2).ravel())
