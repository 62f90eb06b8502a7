"""Designs of experiments: many runs of one case, their fit, and closed forms held against them."""

from studies.doe.dry_run import estimate
from studies.doe.engine import Execution, Outcome, run_study
from studies.doe.parsing import parse_study, read_study
from studies.doe.reports.whole_study import study_report
from studies.doe.study import Study

__all__ = ["Execution", "Outcome", "Study", "estimate", "parse_study", "read_study", "run_study", "study_report"]
