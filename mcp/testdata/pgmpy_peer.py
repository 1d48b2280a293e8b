"""Print pgmpy's posteriors, K2 scores and tree for the network on standard input.

Column 0 of the records is the class, and column i + 1 is attribute i.
"""

import json
import math
import sys

import pandas as pd
from pgmpy.estimators import K2, BayesianEstimator, TreeSearch
from pgmpy.inference import VariableElimination
from pgmpy.models import DiscreteBayesianNetwork

question = json.load(sys.stdin)
names = [str(column) for column in range(len(question["States"]))]
target, attributes = names[0], names[1:]
states = {name: list(range(n)) for name, n in zip(names, question["States"], strict=True)}
records = pd.DataFrame(dict(zip(names, question["Columns"], strict=True)))
parents = {name: [target, *(attributes[i] for i in own or [])] for name, own in zip(attributes, question["Parents"], strict=True)}

network = DiscreteBayesianNetwork([(p, name) for name in parents for p in parents[name]])
estimator = BayesianEstimator(network, records, state_names=states)
network.add_cpds(*estimator.get_parameters(prior_type="dirichlet", pseudo_counts=0.5, n_jobs=1))
inference = VariableElimination(network)
posteriors = [
    inference.query(
        [target],
        {name: state for name, state in zip(attributes, evidence, strict=True) if state >= 0},
        show_progress=False,
    ).values.tolist()
    for evidence in question["Evidence"]
]

search = TreeSearch(records, root_node=attributes[0], n_jobs=1)
tree = search.estimate(estimator_type="tan", class_node=target, show_progress=False)
score = K2(records, state_names=states)


def k2_score(name: str) -> float:
    """Return pgmpy's score less the ln (r - 1)! that it adds per unseen parent state.

    Such a state adds nothing to the true score, a log-probability, and with
    those terms pgmpy's can be positive.
    """
    possible = math.prod(len(states[parent]) for parent in parents[name])
    unseen = possible - len(records[parents[name]].drop_duplicates())
    surplus = unseen * math.lgamma(len(states[name]))
    return score.local_score(name, parents[name]) - surplus


json.dump(
    {
        "Posteriors": posteriors,
        "Scores": [k2_score(name) for name in attributes],
        "Tree": [[attributes.index(p) for p in tree.predecessors(name) if p != target] for name in attributes],
    },
    sys.stdout,
)
