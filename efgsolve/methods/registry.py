"""Methods by name. A module is imported only when one of its methods is asked for."""

import importlib
import inspect
import logging
from collections.abc import Mapping
from typing import Any

from efgsolve.core.problem import AnyProblem
from efgsolve.errors import InputError, suggestion
from efgsolve.methods.base import BaseMethod
from efgsolve.methods.options import changed_options, describe_options, option_fields, parse_options

_MODULES = {
    "methods.auto": "auto",
    "methods.regret_variants": "cfr cfr+ dcfr dcfr+ dcfr-ahead pcfr+ pdcfr+",
    "methods.normed_regret": "dcfr-norm",
    "methods.sampled": "sampled-cfr cfr-br",
    "methods.first_order.egt": "egt egt2-paper",
    "methods.centred_egt": "egt2",
    "methods.first_order.primal_dual": "pda rpda ipda ppda prpda-paper",
    "methods.first_order.bold_primal_dual": "prpda",
    "methods.first_order.linesearch": "pdal",
    "methods.first_order.mirror": "md mp mpl",
    "methods.first_order.smoothing": "smoothing",
    "methods.first_order.iterated_smoothing": "iterated-smoothing",
    "methods.linear_program": "lp",
    "baselines.fictitious_play": "fp",
    "baselines.magnetic": "mmd",
    "methods.pairwise.ellipsoid": "ellipsoid",
    "methods.pairwise.column_generation": "column-generation",
}
METHODS = {name: module for module, names in _MODULES.items() for name in names.split()}
ENTRY_POINTS = "efgsolve.methods"  # the group in which other packages list theirs

# A name with its options; or a class, alone or with a dictionary of its options.
Choice = str | type[BaseMethod] | tuple[type[BaseMethod], Mapping[str, Any]]

log = logging.getLogger(__name__)


def method_names() -> list[str]:
    """Ours, and then those of other packages that load."""
    names = list(METHODS)
    for name in _installed():
        try:
            describe(name)
            names.append(name)
        except InputError as error:
            log.warning("%s", error)
        except TypeError as error:
            log.warning("the options of the method %s need a default each: %s", name, error)
    return names


def method_class(name: str) -> type[BaseMethod]:
    if name in METHODS:
        members = vars(importlib.import_module(f"efgsolve.{METHODS[name]}")).values()
        return next(m for m in members if isinstance(m, type) and vars(m).get("name") == name)
    if name not in (installed := _installed()):
        raise InputError(f"unknown method {name!r}; {suggestion(name, [*METHODS, *installed])}")
    try:
        method = _checked(installed[name].load())
    except Exception as error:  # another package's import may fail in any way
        cause = f"the method {name} of {installed[name].value} does not load: {error}"
        raise InputError(cause) from None
    if method.name == name:
        return method
    return type(method.__name__, (method,), {"name": name, "__doc__": method.__doc__})


def parse_method(choice: Choice) -> tuple[type[BaseMethod], Any]:
    """The class and its `Options`. Text is `name` or `name:option=value,...`."""
    options: str | Mapping[str, Any]
    if isinstance(choice, str):
        name, _, options = choice.partition(":")
        method = method_class(name.strip().lower())
    else:
        given, options = choice if isinstance(choice, tuple) else (choice, {})
        method = _checked(given)
        if method.name in METHODS and method is not method_class(method.name):
            raise InputError(f"{method.name} is the name of one of efgsolve's own methods")
    return method, parse_options(method.Options, options, method.name)


def _checked(method: Any) -> type[BaseMethod]:
    if not (isinstance(method, type) and issubclass(method, BaseMethod)):
        raise InputError(f"a method is a name or a subclass of efgsolve.extend.Method: {method!r}")
    if missing := sorted(method.__abstractmethods__):
        raise InputError(f"{method.__name__} lacks {' and '.join(missing)}")
    return method


def _installed() -> dict[str, Any]:
    from importlib.metadata import entry_points

    found = {point.name.lower(): point for point in entry_points(group=ENTRY_POINTS)}
    return {name: point for name, point in sorted(found.items()) if name not in METHODS}


def format_method(method: type[BaseMethod], options: Any) -> str:
    """The shortest text that `parse_method` turns into these."""
    return f"{method.name}:{changed_options(options)}".removesuffix(":")


def reconciled(
    method: type[BaseMethod], options: Mapping[str, Any], stored: Mapping[str, Any]
) -> dict[str, Any]:
    """The options, but with the earlier default of each that a stored run had at that default."""
    defaults = option_fields(method.Options())
    earlier = dict(method.earlier_defaults).items()
    kept = {key: own for key, own in earlier if stored.get(key, own) == own}
    return {
        key: kept.get(key, own) if own == defaults[key] else own for key, own in options.items()
    }


def describe(name: str) -> dict[str, Any]:
    """A method's `name`, `summary` and `options`, as plain JSON."""
    method = method_class(name)
    summary = (inspect.getdoc(method) or "").partition("\n")[0]
    return {"name": name, "summary": summary, "options": describe_options(method.Options)}


def require_applicable(method: type[BaseMethod], problem: AnyProblem, title: str) -> None:
    """Refuse a method that cannot run on the problem, and list those that can."""
    if reason := method.refusal(problem):
        others = ", ".join(name for name in METHODS if not method_class(name).refusal(problem))
        able = f". These can: {others}" if others else ""
        raise InputError(f"{method.name} cannot solve {title}: {reason}{able}")
