"""What a user is told when cycles lie outside a table of growth rates."""

from caveats import Caveat
from predictors.fatigue import Life
from predictors.fatigue.laws import OutsideTableError
from predictors.fatigue.life import END_OF_TABLE
from studies.schema.law_units import k_factor
from studies.sections.fatigue.law_section import LawSection

EXTRAPOLATED = {
    "below": "below the table's lowest ΔK, where its first segment was extended",
    "above": "above the table's highest ΔK, where its last segment was extended; that is unsafe, as curves steepen",
    "ratio": "outside the table's R, which took its nearest curve; that is unsafe above its highest R",
}


def refusal(keys: LawSection, model: str, error: OutsideTableError) -> ValueError:
    """The error in the case's units, with the keys that would settle it."""
    unit, high, low = keys.k_unit or "", error.K_max, error.K_min
    span = (high - (low if keys.compression == "counted" else max(low, 0))) / k_factor(unit)
    ratio = f"R = {low / high:.3g}" if high > 0 else "no tension"
    cycle = f"fatigue.table: a cycle with ΔK = {span:.3g} {unit} and {ratio}"
    if model in ("willenborg", "effective-range"):
        cycle += f", as the {model} model changes it,"
    if error.place == "ratio":
        ratios = [row[2] for row in keys.table]
        known = f"{min(ratios):g} to {max(ratios):g}"
        return ValueError(f"{cycle} is outside the table's R, {known}; --extrapolate takes the nearest curve")
    return ValueError(
        f"{cycle} is below the table. If nothing grows there, give starts_at_threshold = true or a threshold; "
        "--extrapolate extends the table's first segment"
    )


def of_life(life: Life) -> list[Caveat]:
    if life.stop == END_OF_TABLE and life.cycles == 0:
        raise ValueError(
            "fatigue.table: the first cycle is above the table's highest ΔK; check k_unit and the load. --extrapolate "
            "extends the table's last segment"
        )
    found = [
        Caveat("extrapolated", f"{100 * share:.3g}% of the life rests on cycles {EXTRAPOLATED[place]}")
        for place, share in life.extrapolated.items()
    ]
    if life.stop == END_OF_TABLE:
        text = "the next cycle is above the table's highest ΔK, so the life is longer than this, if the part holds"
        found.append(Caveat("method", text))
    return found
