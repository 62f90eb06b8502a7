"""A solve and a prediction side by side."""

import math
from collections.abc import Sequence

from caveats import once_each
from studies.json_types import JsonObject, JsonView
from studies.output.result import Result
from studies.output.units import listing, unit_of

MINOR = 0.1  # of the two modes together


def relative_difference(predicted: float | None, solved: float | None) -> float | None:
    """predicted/solved − 1, or None where that has no meaning."""
    if predicted is None or solved is None:
        return None
    if solved == 0:
        return 0.0 if predicted == 0 else None
    return predicted / solved - 1


def _is_minor(key: str, step: JsonView) -> bool:
    """Whether it is a mode of a crack that is too small for a relative difference to mean anything."""
    return key in ("K_I", "K_II") and abs(step[key]) < MINOR * math.hypot(step["K_I"], step.get("K_II") or 0)


def _without_steps(result: Result) -> JsonObject:
    return {key: value for key, value in result.data.items() if key != "steps"}


def cross_check(
    solved: Result,
    predicted: Result,
    loads: Sequence[str],
    keys: Sequence[str],
    limit: float,
    summary_keys: Sequence[str] = (),
) -> Result:
    """Compare `keys` of each step or of each of its tips, and `summary_keys` of the top level. `loads` name a step."""

    def compare(solve: JsonView, predict: JsonView, names: Sequence[str]) -> JsonObject:
        shared = [key for key in names if key in solve and key in predict and not _is_minor(key, solve)]
        return {key: relative_difference(predict[key], solve[key]) for key in shared}

    def rows_of(solve: JsonView, predict: JsonView, names: Sequence[str]) -> list[JsonObject]:
        return [
            {"quantity": key, "unit": unit_of(key), "solve": solve[key], "predict": predict[key]}
            | {"difference": difference}
            | {"solve_error": solve.get(f"{key}_error"), "predict_error": predict.get(f"{key}_error")}
            for key, difference in compare(solve, predict, names).items()
        ]

    def pair(solve: JsonView, predict: JsonView) -> JsonObject:
        load = {key: solve[key] for key in loads if key in solve}
        if "tips" not in predict:
            rows.extend(load | row for row in rows_of(solve, predict, keys))
            return load | {"solve": solve, "predict": predict, "difference": compare(solve, predict, keys)}
        tips = [pair(*both) for both in zip(solve["tips"], predict["tips"], strict=False)]
        worst = next((tip for tip in tips if tip["solve"]["tip"] == solve["tip"]), tips[0])
        return worst | {"solve": solve, "predict": predict, "tips": tips}

    rows: list[JsonObject] = []
    # A solve that stopped early has fewer steps than the prediction.
    steps = [pair(*both) for both in zip(solved.data["steps"], predicted.data["steps"], strict=False)]
    rows.sort(key=lambda row: keys.index(row["quantity"]))
    summary = rows_of(solved.data, predicted.data, summary_keys)

    compared = [row for row in rows + summary if row["difference"] is not None]
    worst = max(compared, key=lambda row: abs(row["difference"]), default=None)
    failure, notes = solved.failure or predicted.failure, []
    if worst is None:
        failure = failure or "the solve and the prediction have no number in common"
    elif abs(worst["difference"]) > limit:
        failure = failure or f"{worst['quantity']} differs by {worst['difference']:+.1%}; the limit is {limit:.1%}"
    elif not failure:
        notes = [f"Passed: the largest difference is {worst['difference']:+.2%}, within the limit of {limit:.1%}."]

    listings = [listing("check", rows)]
    if summary:
        listings.append(listing("check-assessment", summary, "Assessment"))
    top = {"solve": _without_steps(solved), "predict": _without_steps(predicted)}
    return Result(
        title=f"{solved.title} against closed forms",
        data={**top["predict"], **top["solve"], "steps": steps, **top}
        | {"difference": compare(solved.data, predicted.data, summary_keys), "limit": limit, "passed": not failure},
        warnings=once_each([*solved.warnings, *predicted.warnings]),
        failure=failure,
        notes=notes,
        listings=listings,
        figures={**predicted.figures, **solved.figures},
        files={**predicted.files, **solved.files},
        inputs=solved.inputs,
    )
