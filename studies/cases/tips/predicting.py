"""The steps of a plane body whose driver is a table."""

from collections.abc import Sequence

import numpy as np

from driving import Driver
from regressions import OutOfRangeError
from studies.cases.common.cracked import CrackedCase
from studies.cases.tips.units import UNITS
from studies.json_types import finite_or_none
from studies.output.result import Listing, Result


def tabled_steps(
    case: CrackedCase,
    driver: Driver,
    title: str,
    loads: Sequence[float],
    J: tuple[np.ndarray, np.ndarray] | None = None,
) -> Result:
    """`J` is the plastic J at each load and its error, if the metal yields."""
    if problems := driver.outside():
        raise OutOfRangeError(f"{'; '.join(problems)}: widen the table, or use solve")
    unit_K, of_K = float(driver.intensities(np.array(driver.size))[0][0]), float(driver.K_errors()[0, 0])
    steps = []
    for i, load in enumerate(loads):
        values = {"K_I": (unit_K * load, of_K), "J_elastic": (driver.elastic_J(load), 2 * of_K)}
        values["J"] = values["J_elastic"] if J is None else (float(J[0][i]), float(J[1][i]))
        steps.append({case.names.name: load})
        for key, (value, error) in values.items():
            steps[-1] |= {key: value, f"{key}_error": finite_or_none(error)}  # type: ignore[dict-item]
    shown = [case.names.name, "J", "J_error", "J_elastic", "K_I"]
    return Result(title, {"steps": steps, "method": "table"}, listings=[Listing("steps", steps, "", shown, UNITS)])
