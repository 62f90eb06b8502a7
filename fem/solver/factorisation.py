"""Libraries' sparse factorisations of a symmetric matrix with a fixed pattern, behind one interface."""

import importlib.util
import os
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from fem.two_cores import threads
from geometries.mesh import Floats

Solve = Callable[[Floats], Floats]
Factorise = Callable[[Floats], Solve]  # values of the lower triangle -> a solver; RuntimeError if it is singular
PARDISO_OUT_OF_MEMORY = -2


def _with_values(lower: Any, data: Floats) -> Any:
    return scipy.sparse.csc_array((data, lower.indices, lower.indptr), shape=lower.shape)


def _rslab(lower: Any) -> Factorise:
    import rslab

    symbolic = rslab.analyze(lower, path="ldlt", threads=threads())
    return lambda data: symbolic.factor(data).solve


class _Pardiso:
    """One factor at a time. MKL holds its memory until told otherwise, so that is tied to the life of this object."""

    def __init__(self, lower: Any) -> None:
        from pypardiso import PyPardisoSolver

        self._lower, self._solver = lower, PyPardisoSolver(mtype=-2)
        weakref.finalize(self, self._solver.free_memory, everything=True).atexit = False

    def __call__(self, data: Floats) -> Solve:
        upper = scipy.sparse.csr_matrix(_with_values(self._lower, data).T)
        # MKL reads 32-bit indices, and pypardiso 0.4.6 passes on whatever it is given.
        upper.indices, upper.indptr = upper.indices.astype(np.int32), upper.indptr.astype(np.int32)
        with _pardiso_errors():
            self._solver.factorize(upper)
        return partial(self._solve, upper)

    def _solve(self, upper: Any, right: Floats) -> Floats:
        with _pardiso_errors():
            return self._solver.solve(upper, right)


@contextmanager
def _pardiso_errors() -> Iterator[None]:
    from pypardiso.pardiso_wrapper import PyPardisoError

    try:
        yield
    except PyPardisoError as error:
        if error.value == PARDISO_OUT_OF_MEMORY:  # as a RuntimeError it would be taken for plastic collapse
            raise MemoryError("PARDISO ran out of memory: lower the refinement") from error
        raise RuntimeError(str(error)) from error


def _superlu(lower: Any) -> Factorise:
    def factorise(data: Floats) -> Solve:
        half = _with_values(lower, data)
        whole = scipy.sparse.csc_matrix(half + scipy.sparse.tril(half, -1).T)
        whole.indices, whole.indptr = whole.indices.astype(np.int32), whole.indptr.astype(np.int32)
        options = {"SymmetricMode": True}
        return scipy.sparse.linalg.splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options).solve

    return factorise


BACKENDS: dict[str, tuple[Callable[[Any], Factorise], str]] = {
    "rslab": (_rslab, "rslab"),
    "pardiso": (_Pardiso, "pypardiso"),
    "superlu": (_superlu, "scipy"),
}


def is_chosen() -> bool:
    return bool(os.environ.get("CRACKTIP_FACTORISATION"))


def backend_name() -> str:
    """The backend named by CRACKTIP_FACTORISATION; by default rslab, or SuperLU where that is not installed."""
    name = os.environ.get("CRACKTIP_FACTORISATION") or ("rslab" if importlib.util.find_spec("rslab") else "superlu")
    if name not in BACKENDS:
        raise ValueError(f"CRACKTIP_FACTORISATION is {name!r}. Allowed: {', '.join(BACKENDS)}")
    if importlib.util.find_spec(BACKENDS[name][1]) is None:
        raise ValueError(f"CRACKTIP_FACTORISATION is {name!r}, which needs: pip install {BACKENDS[name][1]}")
    return name


def analyse(lower: Any) -> Factorise:
    return BACKENDS[backend_name()][0](lower)
