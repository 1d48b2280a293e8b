"""Print brightwind's demo data as it logs them, and its fits to their hourly means."""

import contextlib
import json
import sys
from typing import Any

import brightwind as bw
import pandas as pd


def record(speed: pd.Series, direction: pd.Series, step: str) -> dict[str, Any]:
    """Return a station's columns on a regular grid, with null for a gap."""
    speed, direction = speed.asfreq(step), direction.asfreq(step)
    return {
        "Start": speed.index[0].isoformat() + "Z",
        "Speed": json.loads(speed.to_json(orient="values")),
        "Direction": json.loads(direction.to_json(orient="values")),
    }


def lines(model: Any) -> list[float]:
    """Run a model, and return each sector's slope and offset in turn."""
    model.run(show_params=False)
    if isinstance(model, bw.Correl.SpeedSort):
        fits = [fit.params for fit in model.speed_model.values()]
    else:
        fits = model.params if isinstance(model.params, list) else [model.params]
    return [float(fit[name]) for fit in fits for name in ("slope", "offset")]


with contextlib.redirect_stdout(sys.stderr):
    mast = bw.load_csv(bw.demo_datasets.demo_data)
    merra = bw.load_csv(bw.demo_datasets.demo_merra2_NE)
    x, x_direction = merra["WS50m_m/s"], merra["WD50m_deg"]
    y, y_direction = mast["Spd80mN"], mast["Dir78mS"]
    least_squares = bw.Correl.OrdinaryLeastSquares
    speed_sort = bw.Correl.SpeedSort(x, x_direction, y, y_direction, "1h", lt_ref_speed=x.mean())
    answer = {
        "Reference": record(x, x_direction, "1h"),
        "Target": record(y, y_direction, "10min"),
        "Lines": {
            "least squares": lines(least_squares(x, y, "1h")),
            "least squares through the origin": lines(least_squares(x, y, "1h", forced_intercept_origin=True)),
            "least squares in 12 sectors": lines(least_squares(x, y, "1h", ref_dir=x_direction)),
            "orthogonal": lines(bw.Correl.OrthogonalLeastSquares(x, y, "1h")),
            "SpeedSort": lines(speed_sort),
        },
    }
json.dump(answer, sys.stdout)
