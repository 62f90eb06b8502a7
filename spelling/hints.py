"""The hint for a word that is not known."""

import difflib
import re
from collections.abc import Iterable

# For each key, what the trade also calls it. They are matched without letter case, spaces, hyphens and underscores.
SYNONYMS = {
    "youngs_modulus": "E modulus elastic_modulus young modulus_of_elasticity",
    "poisson_ratio": "nu ν poisson poissons_ratio",
    "yield_stress": "sigma_y σy sy sigma_ys sigma_0 σT fy Re ReH Rp0.2 Rp02 SMYS YS yield yield_strength proof_stress",
    "tensile_strength": "sigma_u σu su fu Rm UTS SMTS ultimate ultimate_strength ultimate_stress",
    "tangent_modulus": "E_T H hardening_modulus",
    "hardening_exponent": "n strain_hardening",
    "thermal_expansion": "CTE expansion",
    "crack_length": "a 2a flaw_size crack_size flaw_length",
    "crack_depth": "a depth flaw_depth flaw_height",
    "crack_half_length": "c half_length",
    "crack_ratio": "a/W aW",
    "depth_ratio": "a/t a/B",
    "aspect_ratio": "a/c",
    "width": "W b",
    "thickness": "t B wall wall_thickness WT",
    "inner_radius": "R_i radius bore",
    "span": "S",
    "stress": "sigma σ membrane_stress P_m tension remote_stress",
    "bending_stress": "P_b bending",
    "force": "P F load",
    "pressure": "p MAOP internal_pressure",
    "ratio": "R R_ratio stress_ratio load_ratio",
    "maximum": "max S_max sigma_max P_max peak",
    "minimum": "min S_min sigma_min P_min valley",
    "J_c": "J_Ic J_mat J_0.2 toughness fracture_toughness",
    "K_c": "K_Ic K_mat K_Jc K_crit",
    "K_Ic": "K_c K_mat",
    "CTOD_c": "CTOD delta_c delta_mat δc δmat",
    "charpy": "CVN KV Cv",
    "outer_diameter": "OD D diameter",
    "misalignment": "hi-lo offset",
    "K_I": "K K1 SIF",
    "T": "T_stress",
    "resistance": "J_R R_curve JR_curve",
    "n": "m paris_exponent exponent",
    "C": "A paris_coefficient coefficient",
    "threshold": "delta_K_th ΔKth dKth K_th",
    "final_crack_length": "a_f a_final",
    "cycles": "N N_f life",
}
# Words that are no other name for a key, so that to rename them would give a wrong result.
CONVERSIONS = {
    "range stress_range amplitude": ("maximum", "give the cycle's maximum, with its minimum or its ratio"),
}


def _plain(word: str) -> str:
    return re.sub(r"[\s_-]", "", word).lower()


def _is_among(word: str, words: str) -> bool:
    return _plain(word) in map(_plain, words.split())


def meant_by(word: str, allowed: Iterable[str]) -> str | None:
    """The allowed key that the trade also calls so."""
    names = {name.lower(): name for name in allowed}
    meant = (key.lower() for key, words in SYNONYMS.items() if _is_among(word, words))
    return next((names[key] for key in meant if key in names), None)


def nearest(word: str, allowed: Iterable[str]) -> str:
    """The end of an error message: the allowed word that was most likely meant, and all of them."""
    names = {name.lower(): name for name in allowed}
    listed = f"Allowed: {', '.join(names.values())}"
    for words, (key, advice) in CONVERSIONS.items():
        if key.lower() in names and _is_among(word, words):
            return f"{advice}. {listed}"
    synonym = meant_by(word, names)
    meant = [synonym] if synonym else difflib.get_close_matches(word.lower(), names, n=1, cutoff=0.65)
    return (f"did you mean '{names[meant[0]]}'? " if meant else "") + listed
