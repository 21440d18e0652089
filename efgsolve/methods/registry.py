"""Methods by name. A module is imported only when one of its methods is asked for."""

import importlib
import inspect
from typing import Any

from efgsolve.core.problem import AnyProblem
from efgsolve.errors import InputError, suggestion
from efgsolve.methods.base import Method
from efgsolve.methods.options import changed_options, describe_options, parse_options

# Each module lists its method classes in `FAMILY`.
_MODULES = {
    "auto": ("auto",),
    "regret": ("cfr", "cfr+", "dcfr", "dcfr+", "dcfr-ahead", "dcfr-norm", "pcfr+", "pdcfr+"),
    "first_order.egt": ("egt", "egt2"),
    "first_order.primal_dual": ("pda", "rpda", "ipda", "ppda", "prpda"),
    "first_order.linesearch": ("pdal",),
    "first_order.mirror": ("md", "mp", "mpl"),
    "first_order.smoothing": ("smoothing",),
    "first_order.iterated_smoothing": ("iterated-smoothing",),
    "linear_program": ("lp",),
    "pairwise.ellipsoid": ("ellipsoid",),
    "pairwise.column_generation": ("column-generation",),
}
METHODS = {name: module for module, names in _MODULES.items() for name in names}


def method_class(name: str) -> type[Method]:
    if name not in METHODS:
        raise InputError(f"unknown method {name!r}; {suggestion(name, METHODS)}")
    family = importlib.import_module(f"efgsolve.methods.{METHODS[name]}").FAMILY
    return next(method for method in family if method.name == name)


def parse_method(text: str) -> tuple[type[Method], Any]:
    """The class and its `Options`, from `name` or `name:option=value,...`."""
    name, _, options = text.partition(":")
    method = method_class(name.strip().lower())
    return method, parse_options(method.Options, options, method.name)


def format_method(method: type[Method], options: Any) -> str:
    """The shortest text that `parse_method` turns into these."""
    return f"{method.name}:{changed_options(options)}".removesuffix(":")


def describe(name: str) -> dict[str, Any]:
    """A method's `name`, `summary` and `options`, as plain JSON."""
    method = method_class(name)
    summary = (inspect.getdoc(method) or "").partition("\n")[0]
    return {"name": name, "summary": summary, "options": describe_options(method.Options)}


def require_applicable(method: type[Method], problem: AnyProblem, title: str) -> None:
    """Refuse a method that cannot run on the problem, and list those that can."""
    if reason := method.refusal(problem):
        others = ", ".join(name for name in METHODS if not method_class(name).refusal(problem))
        raise InputError(f"{method.name} cannot solve {title}: {reason}. These can: {others}")
