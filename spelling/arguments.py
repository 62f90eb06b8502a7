"""Objects that take their arguments as a case file takes its keys."""

import inspect
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

from spelling.hints import nearest


@cache
def _signature(constructor: Any) -> inspect.Signature:
    signature = inspect.signature(constructor)
    return signature.replace(parameters=list(signature.parameters.values())[1:])


class AsInCases(type):
    """The class of a dataclass whose classmethod `from_keys` turns what a user gives into its fields.

    Its `other_keys` are the keywords that it takes besides those.
    """

    def other_keys(cls) -> Collection[str]:
        return ()

    def chosen(cls, keys: Mapping[str, Any]) -> Any:
        """The class that these keys ask for."""
        return cls

    @property
    def __signature__(cls) -> inspect.Signature:
        return _signature(cls.__init__)  # type: ignore[misc]

    def __call__(cls: Any, *arguments: Any, **keys: Any) -> Any:
        signature = cls.__signature__
        given = signature.bind_partial(*arguments).arguments if arguments else {}
        for key in given.keys() & keys.keys():
            raise ValueError(f"{key} is given twice")
        if (chosen := cls.chosen(given | keys)) is not cls:
            return chosen(**given, **keys)
        allowed = [*signature.parameters, *cls.other_keys()]
        for key in (key for key in keys if key not in allowed):
            raise ValueError(f"{cls.__name__} takes no '{key}': {nearest(key, allowed)}")
        values = cls.from_keys(given | keys)
        needed = (name for name, each in signature.parameters.items() if each.default is each.empty)
        if missing := [name for name in needed if name not in values]:
            raise ValueError(f"{cls.__name__} also needs {' and '.join(missing)}")
        return super().__call__(**values)
