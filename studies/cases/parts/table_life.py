"""`life` of a part by its table: the crack grows along the parameter that is its length, and nothing is solved."""

from assessments.life import crack_of
from caveats import Caveat
from regressions.table import refuse_outside
from studies.cases.common.family import Options
from studies.cases.life.running import Run, cycling_of, life_result
from studies.cases.parts.case import PartCase
from studies.cases.parts.growth_life import refuse_a_life
from studies.cases.parts.predicting import table_account, tip_caveats
from studies.cases.parts.table_driver import SweptDriver
from studies.cases.parts.table_finding import find_table
from studies.cases.parts.table_sweep import sweep
from studies.output.result import Result


def table_life(case: PartCase, options: Options) -> Result:
    refuse_a_life(case, options)
    found, spectrum = find_table(case, options.tables), case.spectrum[0]
    peak = max(spectrum.maximum, spectrum.minimum, key=lambda factor: found.elastic([factor])["K_I"].value.max())
    highest = max(spectrum.maximum, *case.load.overloads, 0)
    loads = [highest] if case.J_c and case.yields else []  # K holds at any load, but J only in the table's range
    problems = found.outside(loads)
    if found.touched or found.elastic([peak])["K_I"].value.max() <= 0:  # contact may open a tip that seems closed
        problems = problems or found.needs_contact([spectrum.minimum, spectrum.maximum])
    refuse_outside(problems, options.extrapolate)

    driver = SweptDriver(sweep(found, peak, loads), peak, options.extrapolate)
    final = case.fatigue.final_crack_length
    crack = crack_of(driver, [final and final / driver.tips])
    result, grown = life_result(Run.of(case, cycling_of(case, driver), crack, options))
    warnings = [Caveat("extrapolated", f"extrapolated, with an unknown error: {text}") for text in problems]
    for since, part in driver.passed(grown.life.size[0]):
        warnings += driver.caveats(part, since)
        dominance = [each for each in tip_caveats(part, [peak]) if each.kind == "j-dominance" and case.J_c]
        warnings += [each.reworded(f"{since}, {each}") for each in dominance]
    note = f"Crack '{driver.crack_name}' grows along the parameter {driver.along.parameter}."
    data = {"crack": driver.crack_name, "parameter": driver.along.parameter}
    return result.joined(table_account(found)).joined(Result("", data, warnings, notes=[note]))
