"""The limit load of any body: where it collapses if none of its metals hardens."""

from collections.abc import Mapping
from dataclasses import replace

from driving import FAR, MAIN, Critical, Flow
from fem.analysis.analysis import Analysis
from fem.analysis.front_searches import UntilCollapse
from fem.analysis.proportional import Proportional
from fem.analysis.settings import Settings
from fem.materials import Elastic, PerfectlyPlastic
from fem.materials.base import Material
from fem.measures.base import Measure
from geometries.model import Specimen

# Where slip lines cut across the cells, the load falls towards the true one unevenly, and a second mesh may miss that.
SLIP_LINE_ERROR = 0.03  # at a refinement of 1
TOO_STRONG = 0.1  # more than any mesh has been seen to add to a limit load


class LimitLoads:
    """Of one specimen under one loading. `materials` are by region, with `MAIN` for the rest.

    Where nothing is held the load is in proportion to the strengths, so one analysis serves them all.
    """

    def __init__(
        self, specimen: Specimen, materials: Mapping[str, Material], loading: Proportional, settings: Settings
    ) -> None:
        self.specimen, self.materials, self.loading = specimen, materials, loading
        self.settings = replace(settings, tolerance=None, estimate_error=settings.needs_errors)
        self._known: dict[object, tuple[float, Critical, bool]] = {}  # with its strength, and whether it has an error

    def __call__(self, flow: Flow, with_error: bool = True) -> Critical:
        loading, highest = self._loading(flow), max(flow.stresses.values())
        scale = 1.0 if loading.first else highest
        shares = tuple((name, round(stress / scale, 9)) for name, stress in flow.stresses.items())
        key = shares, tuple(loading.pattern.items()), tuple(loading.first.items())
        if key in self._known:
            strength, known, has_error = self._known[key]
            known = replace(known, load=known.load * highest / strength)
            if known.load >= flow.enough if known.beyond == FAR else has_error or not with_error:
                return known
        self._known[key] = highest, self._analysed(flow, loading, with_error), with_error
        return self._known[key][1]

    def _loading(self, flow: Flow) -> Proportional:
        def raised(loads: Mapping[str, float]) -> dict[str, float]:
            return {name: size * (flow.pressure_gain if name == "pressure" else 1) for name, size in loads.items()}

        return replace(self.loading, pattern=raised(self.loading.pattern), first=raised(self.loading.first))

    def _analysed(self, flow: Flow, loading: Proportional, with_error: bool) -> Critical:
        laws: dict[str, Material] = {}
        for name, material in self.materials.items():
            elastic = material.youngs_modulus, material.poisson_ratio
            laws[name] = (
                PerfectlyPlastic(*elastic, flow.stresses[name]) if name in flow.stresses else Elastic.like(material)
            )
        main = laws.pop(MAIN)
        search = UntilCollapse(loading, (1 + TOO_STRONG) * flow.enough)
        analysis = Analysis(self.specimen, main, self.settings, laws)
        outcome = analysis.follow(search, Measure, stage="finding the limit load", estimate_error=with_error)
        if outcome.steps:
            (found,) = outcome.steps
            error = found.error("stress")
            if error is not None and analysis.body.model.state in ("plane-strain", "axisymmetric"):
                error += SLIP_LINE_ERROR / self.settings.refinement
            return Critical(found.value("stress") or 0.0, error, tuple(outcome.caveats))
        assert outcome.run.stopped is not None
        reached = loading.level(outcome.run.body, outcome.run.stopped)
        if reached > search.enough:
            return Critical(reached / (1 + TOO_STRONG), beyond=FAR)
        if reached == 0 and loading.first:  # the held loads alone have collapsed it
            return Critical(0.0)
        return Critical(reached, beyond=f"the limit analysis found no collapse by {loading.label(reached)}")
