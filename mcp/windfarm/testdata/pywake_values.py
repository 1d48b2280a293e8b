"""Prints pywake_values.json: PyWake's Jensen model on the default layout."""

import importlib
import json
from typing import Any

import numpy as np

SPEEDS = [3, 4, 6, 8, 10, 12, 14, 25]
POWERS = [0, 60, 330, 850, 1500, 1930, 2000, 2000]
THRUSTS = [0.85, 0.84, 0.82, 0.8, 0.7, 0.45, 0.27, 0.05]
DIAMETER, HUB = 80, 80


def part(module: str) -> Any:
    return importlib.import_module("py_wake." + module)


def main() -> None:
    curves = part("wind_turbines.power_ct_functions").PowerCtTabular(
        SPEEDS, POWERS, "kW", THRUSTS, ws_cutin=SPEEDS[0], ws_cutout=SPEEDS[-1]
    )
    deficit = part("deficit_models.noj").NOJDeficit(
        k=0.5 / np.log(HUB / 0.1),
        ct2a=part("deficit_models.utils").ct2a_mom1d,
        rotorAvgModel=part("rotor_avg_models").AreaOverlapAvgModel(),
    )
    model = part("wind_farm_models").PropagateDownwind(
        part("site").UniformSite(),
        part("wind_turbines").WindTurbine("test", DIAMETER, HUB, curves),
        deficit,
        superpositionModel=part("superposition_models").SquaredSum(),
    )
    east = [3 * DIAMETER * column for _ in range(3) for column in range(3)]
    north = [-7 * DIAMETER * row for row in range(3) for _ in range(3)]
    speeds, directions = [5.03, 8.1, 11.47, 17], np.arange(0, 360, 7.3)
    result = model(east, north, wd=directions, ws=speeds)
    values = {
        "PyWake": importlib.import_module("py_wake").__version__,
        "Turbine": {"Speeds": SPEEDS, "Powers": POWERS, "Thrusts": THRUSTS},
        "Speeds": speeds,
        "Directions": directions.round(6).tolist(),
        "Powers": (result.Power.sum("wt").values / 1000).round(6).tolist(),
    }
    print(json.dumps(values))


if __name__ == "__main__":
    main()
