"""Finite elements and closed forms for cracked and welded parts. Bare numbers are in N, mm, MPa and degrees.

Each command is a function here, and takes a case file or objects.

Examples
--------
>>> import cracktip as ct
>>> plate = ct.CenterCrackPlate(width=100, height=200, crack_length=30, state="plane-stress")
>>> steel = ct.Bilinear(youngs_modulus="210 GPa", poisson_ratio=0.3, yield_stress=490, tangent_modulus=2100)
>>> ct.predict(plate, steel, stress=[100, 200]).K_I.round()
array([ 726., 1452.])
"""

import importlib.util
import os

import lazy_loader

# A module of the user's with one of these names would be imported in place of ours.
_PACKAGES = (
    "approximating assessments caveats compiling driving fem geometries predictors regressions spelling studies "
    "watching"
)


def _refuse_namesakes() -> None:
    ours = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
    for name in _PACKAGES.split():
        found = importlib.util.find_spec(name)
        if found and found.origin and os.path.realpath(found.origin) != os.path.join(ours, name, "__init__.py"):
            raise ImportError(f"{found.origin} hides cracktip's own package '{name}': give yours another name")


_refuse_namesakes()
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
