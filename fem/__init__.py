"""Materials, the elastoplastic solve, and what is extracted from it."""

import lazy_loader

# The solver is imported when it is first used, so that a material can be named without it.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
