"""Fitting a study's runs, and judging whether they are enough for its target."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from regressions import Table
from regressions.formula import FormulaFit
from regressions.formula_fitting.tables import Recipe, with_formulas
from studies.doe.added_runs import measured_error
from studies.doe.formula_study import part_recipes, recipes_of
from studies.doe.plan import Run
from studies.doe.samples import Samples, fit_samples, responses_of
from studies.doe.study import Study

GUIDE_SHARE = 0.5  # of the target, that the smooth fit behind a formula may take
STALLED = 0.85  # runs that leave this much of the error, in three rounds, have met their own scatter
TIGHTER, MOST_TRIES = 0.8, 3  # where held-out runs show that a formula has left its guide too little room


@dataclass(frozen=True, eq=False)
class Fitted:
    """The runs so far, as a table that still lacks its formulas."""

    study: Study
    runs: Sequence[Run]
    samples: Samples
    table: Table
    recipes: Mapping[str, Recipe]

    @classmethod
    def of(cls, study: Study, runs: Sequence[Run], samples: Samples) -> "Fitted":
        recipes = recipes_of(study) if study.model == "formula" else {}
        if study.model == "formula" and not recipes:
            recipes = dict(part_recipes(study, responses_of(study, samples), samples.where(samples.ok)))
        table = fit_samples(study, runs, samples, recipes)
        fitted = cls(study, runs, samples, table, recipes)
        return fitted if recipes else replace(fitted, table=fitted._for_part(table))

    def _for_part(self, table: Table) -> Table:
        if not self.study.tips:
            return table
        from studies.doe.part_errors import with_contents

        return with_contents(table, self.study, self.runs, self.samples)

    def judged(self) -> tuple[Table, float]:
        """The table with only the responses that should guide added runs, and its error."""
        fit, table = self.study.settings.fit, self.table
        if self.recipes:
            guide = replace(table, responses=tuple(map(table.response, self.recipes)))
            shares = (measured_error(table, fit.target_on, [name]) / r.target for name, r in self.recipes.items())
            return guide, max(shares) * (fit.target_error or 1)
        if self.study.tips:
            from studies.doe.part_errors import judged

            return judged(table)
        return table, measured_error(table, fit.target_on, list(table.fits))

    def is_enough(self, errors: Sequence[float]) -> bool:
        """`errors` are those of each round so far."""
        target = self.study.settings.fit.target_error or 0.0
        if not self.recipes or any(recipe.form for recipe in self.recipes.values()):
            return errors[-1] <= target
        has_stalled = len(errors) > 3 and min(errors[-3:]) > STALLED * min(errors[:-3])
        return errors[-1] <= (target if has_stalled else GUIDE_SHARE * target)

    def _with_formulas(self, recipes: Mapping[str, Recipe]) -> Table:
        used = self.samples.for_fit
        return with_formulas(self.table, recipes, used, self.samples.held_out, used["run"])

    def finished(self) -> tuple[Table, list[str]]:
        """The study's table, and why any formula of it misses the target."""
        if not self.recipes:
            return self.table, []
        table, share = self._with_formulas(self.recipes), 1.0
        for _ in range(MOST_TRIES - 1):
            missed = [name for name in self._misses(table) if not self._is_given_up(table, name)]
            if not missed or self.study.settings.fit.target_error is None:
                break
            share *= TIGHTER
            again = self._with_formulas(
                {n: replace(self.recipes[n], target=share * self.recipes[n].target) for n in missed}
            )
            better = [name for name in missed if self._error(again, name) < self._error(table, name)]
            for name in better:
                fits, checks = {**table.fits, name: again.fits[name]}, {**table.checks, name: again.checks[name]}
                table = replace(table, fits=fits, checks=checks)
        problems = list(self._misses(table).values()) if self.study.settings.fit.target_error else []
        return self._for_part(table), problems

    def _error(self, table: Table, name: str) -> float:
        """The measured one, or that which the search itself left."""
        statistic = self.study.settings.fit.target_on
        measured = [vars(table.errors(name, **sheet))[statistic] for sheet in table.sheets]
        left = [fit.lengths[-1][1] for fit in table.fits[name] if isinstance(fit, FormulaFit) and fit.lengths]
        return float(max(0.0, *measured, *left))

    def _is_given_up(self, table: Table, name: str) -> bool:
        """Whether a tighter search could not help."""
        recipe, fits = self.recipes[name], [fit for fit in table.fits[name] if isinstance(fit, FormulaFit)]
        is_unsure = measured_error(self.table, self.study.settings.fit.target_on, [name]) > recipe.target
        return bool(recipe.form) or is_unsure or any(fit.lengths[-1][1] > recipe.target for fit in fits)

    def _misses(self, table: Table) -> dict[str, str]:
        problems = {}
        for name, recipe in self.recipes.items():
            if (error := self._error(table, name)) > recipe.target:
                way = "add to the form" if recipe.form else "narrow the range, or give fit.base or fit.terms"
                text = f"the formula of {name} is off by {error:.3g}, above the target of {recipe.target:g}"
                problems[name] = f"{text}; {way}"
        return problems
