"""Fit each case on standard input with scikit-learn, and print its predictions."""

import json
import sys

import numpy as np
from sklearn.compose import TransformedTargetRegressor
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVR

answers = []
for case in json.load(sys.stdin):
    inputs, target = np.array(case["Columns"]).T, case["Target"]
    model = LinearRegression()
    if (settings := case["SVR"]) is not None:
        machine = SVR(
            C=settings["C"] or 1,
            epsilon=settings["Epsilon"] or 0.1,
            gamma=settings["Gamma"] or "auto",
            tol=1e-5,  # at its default, LIBSVM itself can stop 0.01 m/s short
        )
        model = TransformedTargetRegressor(
            make_pipeline(StandardScaler(), machine), transformer=StandardScaler()
        )
    model.fit(inputs[: len(target)], target)
    answers.append(model.predict(inputs).clip(0).tolist())
json.dump(answers, sys.stdout)
