"""The names that each command may write into `--out`, so that it can refuse a clash before it computes."""


def _csv(*stems: str) -> set[str]:
    return {f"{stem}.csv" for stem in stems}


def _png(*stems: str) -> set[str]:
    return {f"{stem}.png" for stem in stems}


ALWAYS = {"result.json", "report.html"}
_READINGS = _png("input-[0-9]", "input-[0-9][0-9]")
_CALIBRATION = _csv("calibration-*") | _png("calibration-*")
_CASE = _READINGS | _png("drawing")

_ASSESSMENT = (
    _csv("steps", "assessment", "specimen", "bs7910", "front", "last-front", "tip", "growth", "beta", "notches")
    | _png(
        "J", "failure-assessment", "linear-limit", "critical-crack-length", "critical-depth", "tearing", "stress-strain"
    )
    | _png("front", "face-stress", "beta", "path", "energy-polar")
)
_CRACK_START = (
    _CALIBRATION | _csv("damage-history", "accumulated") | _png("damage-history", "isolines") | {"fields.vtu"}
)
_CRACK_PATHS = _csv("paths", "path-ends") | _png("paths", "path-K")

_VARIANTS = _csv("probability", "importance", "tolerable-flaws") | _png("probability", "tolerable-flaws")

EACH = _csv("rows", "ranking")
PREDICT = _CASE | _VARIANTS | _ASSESSMENT | _CALIBRATION
SOLVE = (
    _CASE
    | _ASSESSMENT
    | _CRACK_START
    | _CRACK_PATHS
    | _csv("influence", "eta", "curve", "rays", "arms", "path", "notch-steps", "peak-stress", "plastic")
    | _png("mesh", "rays", "zone", "notches", "stress")
    | {"step-[0-9]*.vtu", "fields-biaxiality*.vtu"}
)
CHECK = SOLVE | PREDICT | _csv("check", "check-assessment", "check-life")
LIFE = (
    _CASE
    | _CRACK_START
    | _CRACK_PATHS
    | _csv("life", "load", "growth", "rates", "models", "percentiles", "loops", "leak-before-break", "whole-life")
    | _csv("assessment")
    | _VARIANTS
    | _png("growth", "fronts", "rates", "loops", "face-stress", "cycled-face-stress")
)
COUNT = _READINGS | _csv("ranges", "cycles") | _png("rainflow")
REDUCE = _CASE | _csv("specimens", "constants", "rates") | _png("records", "rates") | {"fatigue.toml"}
CALIBRATE = _READINGS | _CALIBRATION
VERIFY = _csv("entries")

_FIT = _csv("errors", "errors-absolute", "lengths") | _png("effects-*", "parity-*", "residuals-*", "length-*")
_FIT |= {"formulas.txt"}
_RUNS = _READINGS | _csv("counts", "failed", "rounds", "runs")
STUDY = (
    _CASE
    | _RUNS
    | _FIT
    | _csv("cross-validation", "cross-validation-absolute", "coefficients", "anova", "quality", "sensitivities")
    | _csv("closed-form", "closed-form-regions")
    | _png("sensitivity-*", "closed-form-*")
)
SHOW_TABLES = (
    _FIT | _csv("tables", "values", "range", "provenance", "f1-grid", "f1-*-plane-*", "psi-grid") | _png("f1", "psi")
)
SHOW_TABLES |= _csv("grid-*", "published", "biaxial-grid") | _png("biaxial")
REGENERATE_FOR_STEEL = _READINGS | _csv("grid", "grid-*") | _png("grid-*")
REGENERATE_FOR_CASE = _READINGS | _FIT


def of_regenerated(name: str) -> set[str]:
    """The shipped table of that name, with its runs and its plots."""
    return {f"{name}.json", *(f"{name}-{pattern}" for pattern in _RUNS | _FIT)}
