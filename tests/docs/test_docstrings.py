"""Every public name says what it takes, and has an example that runs."""

import doctest
import importlib
import inspect
import re

import pytest

PACKAGES = "cracktip fem predictors predictors.fatigue regressions studies studies.doe studies.readers"
PUBLIC = {
    getattr(module, name): f"{module.__name__}.{name}"
    for module in map(importlib.import_module, reversed(PACKAGES.split()))
    for name in module.__all__
}
EACH = [pytest.param(thing, id=name) for thing, name in PUBLIC.items()]
# Fields that a user never gives: those of results, and those by which the other tables of a case set up a mesh.
INNER = "result again record samples counted fits guides checks checked_by model provenance source message keys"
INNER += " meshed density collar collars tip_ratio bending control_radius weld_width toe_radius loaded"


@pytest.mark.parametrize("thing", EACH)
def test_its_docstring_names_each_parameter(thing):
    doc = inspect.getdoc(thing)
    is_plain_error = inspect.isclass(thing) and issubclass(thing, Exception) and "__init__" not in vars(thing)
    parameters = {} if is_plain_error else inspect.signature(thing).parameters
    words = set(re.findall(r"\w+", doc.partition("\nExamples\n")[0]))
    assert set(parameters) - words - set(INNER.split()) == set()
    assert ">>> " in doc.partition("\nExamples\n")[2]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
@pytest.mark.parametrize("thing", EACH)
def test_its_example_runs(thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), {}, PUBLIC[thing], None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
