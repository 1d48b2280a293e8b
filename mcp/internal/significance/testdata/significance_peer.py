"""Print SciPy's p-values for the pairs of scores on standard input."""

import json
import sys

import numpy as np
from scipy import stats

p = [
    stats.permutation_test(
        pair,
        lambda a, b, axis: np.mean(a - b, axis=axis),
        permutation_type="samples",
        n_resamples=np.inf,
    ).pvalue
    for pair in json.load(sys.stdin)
]
json.dump({"P": p, "Adjusted": stats.false_discovery_control(p).tolist()}, sys.stdout)
