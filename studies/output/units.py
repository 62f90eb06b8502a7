"""The unit of every key of a result, which follows from its name."""

from collections.abc import Sequence

from studies.json_types import JsonView
from studies.output.result import Listing, columns_of

_KEYS = {
    "MPa": "T peak_mises arm_stress_x arm_stress_y fracture_stress_averaged work_per_cycle "
    "W W_0 W_c W_mean W_volume W_shape W_sigma W_tau W_sigma_field W_tau_field W_sigma_plastic W_tau_plastic",
    "mm": "x y z peak_x peak_y displacement LLD CTOD CTOD_c CMOD CMOD_elastic plastic_zone position_error",
    "°C": "T0 T27J service_temperature",
    "J": "charpy",
    "mm²": "plastic_zone_area",
    "N/mm": "J_elastic J_c gamma",
    "MPa·√mm": "K K_I K_II K_III K_eq K_c",
    "MPa·mm^(1−λ1)": "C_1 K_1",
    "MPa·mm^(1−λ2)": "C_2 K_2",
    "°": "theta_sigma theta_tau bisector first_kink",
    "%": "J_spread nonuniformity damage",
}
_LAST_WORDS = {
    "MPa": "stress pressure strength modulus",
    "N": "force",
    "N/mm": "J",
    "mm": "length depth width height radius distance extension thickness diameter ligament misalignment",
    "°": "angle direction",
    "%": "error offset difference margin",
}
_BY_KEY, _BY_LAST_WORD = (
    {word: unit for unit, words in table.items() for word in words.split()} for table in (_KEYS, _LAST_WORDS)
)


def unit_of(key: str) -> str:
    """It is "%" for a fraction that is printed as a percentage, and empty for a plain number or a word."""
    return _BY_KEY.get(key) or _BY_LAST_WORD.get(key.rpartition("_")[2], "")


def listing(
    name: str, rows: Sequence[JsonView], title: str = "", shown: Sequence[str] | None = None, **own_units: str
) -> Listing:
    """Rows of a result's keys, with their units. A column of `shown` that holds no value is not printed."""
    if shown is not None:
        shown = [key for key in shown if any(row.get(key) is not None for row in rows)]
    return Listing(name, rows, title, shown, {key: unit_of(key) for key in columns_of(rows)} | own_units)
