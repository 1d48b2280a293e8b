"""Loading by pandas, and sector-wise least squares by brightwind."""

from pathlib import Path

import numpy as np
import pandas as pd
from harness import Array, Outcome, measure, read


def load(folder: Path, arrow: bool) -> Outcome:
    def work() -> pd.DataFrame:
        if arrow:  # it parses the stamps as it reads, on every core
            return pd.read_csv(folder / "mast.csv", engine="pyarrow", index_col=0)
        frame = pd.read_csv(folder / "mast.csv")  # parse_dates would take twice as long
        frame.index = pd.to_datetime(frame.pop("time"), utc=True, format="ISO8601")
        return frame

    def arrange(frame: pd.DataFrame) -> Array:
        speeds = frame.iloc[:, 0].dropna()
        return np.column_stack([speeds.index.as_unit("s").asi8, speeds]).ravel()

    return measure(work, arrange)


def sectors(folder: Path) -> Outcome:
    import brightwind

    reference_start, target_start, step = read(folder, "clock")
    period = f"{step / 60:.0f}min" if step < 3600 else "1h"

    def series(name: str, start: float) -> pd.Series:
        values = read(folder, name)
        stamps = pd.date_range(pd.to_datetime(start, unit="s"), periods=len(values), freq=period)
        return pd.Series(values, stamps, name=name)

    speed, direction = series("speed", reference_start), series("direction", reference_start)
    target = series("target", target_start)

    def work() -> pd.DataFrame:
        fit = brightwind.Correl.OrdinaryLeastSquares(speed, target, period, ref_dir=direction)
        fit.run(show_params=False)
        return fit.synthesize()

    def arrange(frame: pd.DataFrame) -> Array:
        later = speed.index[speed.index > target.index[-1]]
        return np.maximum(frame.iloc[:, 0].reindex(later).to_numpy(), 0)

    return measure(work, arrange)
