"""The laws of fatigue crack growth. Each is the law of a case's [fatigue] table, and takes the same keys."""

from typing import Any, ClassVar

from studies.cases.keywords import Keyed
from studies.json_types import JsonObject
from studies.schema.section import validate
from studies.sections.fatigue.build_law import build_law
from studies.sections.fatigue.law_section import LawSection


class GrowthLaw(Keyed):
    """Its constants are for mm/cycle and MPa·√mm, unless `rate_unit` and `k_unit` say otherwise."""

    def __init__(self, **keys: Any) -> None:
        from_file = not isinstance(keys.get("table", []), list | tuple) and not hasattr(keys["table"], "tolist")
        if ("rate_unit" in keys) != ("k_unit" in keys) and not from_file:
            raise ValueError('give rate_unit and k_unit together, such as "m/cycle" and "MPa*m^0.5"')
        super().__init__(**({} if from_file else {"rate_unit": "mm/cycle", "k_unit": "MPa*mm^0.5"}) | keys)

    def _check(self) -> None:
        build_law(validate(LawSection, self.keys), "local-stress")  # the one model that needs no threshold


class Paris(GrowthLaw):
    """da/dN = C·ΔKⁿ (Paris and Erdogan 1963).

    Parameters
    ----------
    C, n : float
        For mm/cycle and MPa·√mm, unless the units are given.
    rate_unit, k_unit : str
        Those that C is for, such as "m/cycle" and "MPa*m^0.5".
    threshold, K_c : float in MPa·√mm, or str
        Nothing grows at or below the first, and the part breaks at the second.
    **keys
        `closure`, `compression`, `threshold_ratio` and the other keys of the law in a [fatigue] table.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.Paris(C=1e-11, n=3, rate_unit="m/cycle", k_unit="MPa*m^0.5").at(n=3.2).keys["n"]
    3.2
    """

    fixed: ClassVar[JsonObject] = {"law": "paris"}


class FormanMettu(GrowthLaw):
    """da/dN = C·ΔK_effⁿ·(1 − ΔK_th/ΔK_eff)^p/(1 − K_max/K_c)^q (Forman and Mettu 1992).

    Parameters
    ----------
    C, n, p, q : float
        For mm/cycle and MPa·√mm, unless `rate_unit` and `k_unit` are given.
    threshold, K_c : float in MPa·√mm, or str
    **keys
        As for `Paris`.

    Examples
    --------
    >>> import cracktip as ct
    >>> law = ct.FormanMettu(C=3e-13, n=3, p=0.5, q=0.5, threshold="3 MPa*m^0.5", K_c="80 MPa*m^0.5")
    """

    fixed: ClassVar[JsonObject] = {"law": "forman-mettu"}


class Walker(GrowthLaw):
    """da/dN = C·(K_max·(1 − R)^γ)ⁿ (Walker 1970).

    Parameters
    ----------
    C, n : float
        Those at R = 0, for mm/cycle and MPa·√mm unless `rate_unit` and `k_unit` are given.
    walker_exponent : float
        γ, from above 0 to 1.
    **keys
        `walker_negative_exponent` for R below 0, `threshold` and `K_c`.

    Examples
    --------
    >>> import cracktip as ct
    >>> law = ct.Walker(C=3e-13, n=3, walker_exponent=0.6)
    """

    fixed: ClassVar[JsonObject] = {"law": "walker"}


class TwoStage(GrowthLaw):
    """Two Paris lines that meet at a knee, as BS 7910 gives them for steels.

    Parameters
    ----------
    stages : two dicts of C and n
        The first is for the lower ΔK. They are for mm/cycle and MPa·√mm, unless `rate_unit` and `k_unit` are given.
    **keys
        `high_ratio_stages` for R of `high_ratio` or more, `threshold`, `compression` and `K_c`.

    Examples
    --------
    >>> import cracktip as ct
    >>> law = ct.TwoStage(stages=[{"C": 4.8e-18, "n": 5.1}, {"C": 5.86e-13, "n": 2.88}], threshold=63)
    """

    fixed: ClassVar[JsonObject] = {"law": "two-stage"}


class Nasgro(GrowthLaw):
    """The law of `FormanMettu`, with Newman's closure and a threshold that depends on R and size (Newman 1984).

    Parameters
    ----------
    C, n, p, q, Cth, constraint, stress_to_flow : float
        As a NASGRO data set prints them. Give its `rate_unit` and `k_unit`.
    K_c, delta_K1 : float in MPa·√mm, or str
        `delta_K0` may take the place of the second.
    **keys
        `Cth_minus`, `intrinsic_length` and the other keys of this law in a [fatigue] table.

    Examples
    --------
    >>> import cracktip as ct
    >>> constants = {"C": 3e-13, "n": 3, "p": 0.5, "q": 0.5, "Cth": 2, "constraint": 2.5, "stress_to_flow": 0.3}
    >>> law = ct.Nasgro(**constants, K_c="80 MPa*m^0.5", delta_K1="2 MPa*m^0.5")
    """

    fixed: ClassVar[JsonObject] = {"law": "nasgro"}


class RateTable(GrowthLaw):
    """Measured rates, joined by straight lines in the logarithms of ΔK and da/dN.

    Parameters
    ----------
    table : path, or rows of [ΔK, da/dN] or of [ΔK, da/dN, R]
        Rows are in MPa·√mm and mm/cycle unless `k_unit` and `rate_unit` are given. A file's headings give its units.
    **keys
        `starts_at_threshold`, `threshold`, `closure`, `compression` and `K_c`.

    Examples
    --------
    >>> import cracktip as ct
    >>> law = ct.RateTable(table=[[100, 3e-7], [1000, 3e-4], [3000, 1e-2]], starts_at_threshold=True)
    """

    fixed: ClassVar[JsonObject] = {"law": "table"}
