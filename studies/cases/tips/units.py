"""The units of what is found at a plane crack's tip."""

UNITS = {
    **dict.fromkeys(
        [
            "stress",
            "residual_stress",
            "T",
            "failure_stress",
            "fracture_stress",
            "linear_limit_stress",
            "instability_stress",
        ],
        "MPa",
    ),
    **dict.fromkeys(["force", "failure_force", "fracture_force", "linear_limit_force", "instability_force"], "N"),
    **dict.fromkeys(
        ["displacement", "LLD", "CTOD", "CMOD", "plastic_zone", "critical_crack_length", "instability_extension"], "mm"
    ),
    **dict.fromkeys(["J", "J_elastic", "instability_J"], "N/mm"),
    **dict.fromkeys(["K_I", "K_II"], "MPa·√mm"),
    **dict.fromkeys(["J_error", "J_spread", "eta_LLD_error", "eta_CMOD_error"], "%"),
}
