import json
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pytest

from efgsolve import InputError, extend
from efgsolve.methods.options import changed_options, describe_options, parse_options
from efgsolve.methods.registry import METHODS, describe, format_method, parse_method


def test_options_are_read_whatever_the_case_and_spacing():
    method, options = parse_method(" PRPDA: Q = 10, restart=True,")
    assert (method.name, options.q, options.restart) == ("prpda", 10.0, True)


@pytest.mark.parametrize(
    "text", ["cfr+", "pda:q=last", "prpda:q=10,restart=true", "egt2:prox=euclidean,interval=10"]
)
def test_a_method_is_written_as_it_is_read(text):
    assert format_method(*parse_method(text)) == text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "unknown method ''"),
        ("prdpa", "did you mean 'prpda'"),
        ("prpda:restrat=true", "did you mean 'restart'"),
        ("lp:q=1", "has no options"),
        ("pda:q=1,q=2", "given twice"),
        ("pda:restart", "true or false, as in restart=VALUE"),
        ("pda:restart=2", "true or false, not '2'"),
        ("pda:q=-1", "a number of at least 0 or last"),
        ("pda:q=nan", "a number of at least 0"),
        ("smoothing:target=inf", "a number of at least 0"),
        ("egt2:interval=0", "a whole number of at least 1"),
        ("egt2:interval=1.5", "a whole number"),
        ("egt:prox=l2", "entropy or euclidean"),
    ],
)
def test_a_bad_method_is_refused_with_what_would_do(text, message):
    with pytest.raises(InputError, match=message):
        parse_method(text)


@pytest.mark.parametrize("name", METHODS)
def test_every_method_describes_itself_with_defaults_that_it_accepts(name):
    description = json.loads(json.dumps(describe(name)))
    assert description["summary"]
    assert all(option["meaning"] for option in description["options"])
    defaults = ",".join(f"{each['name']}={each['default']}" for each in description["options"])
    assert format_method(*parse_method(f"{name}:{defaults}")) == name


class Unusual(extend.Method):
    """Options of every kind."""

    @dataclass(frozen=True)
    class Options:
        Label: str = extend.option("Plain", "any text")
        order: Literal[1, 2] = extend.option(1, "a literal of whole numbers")
        L: float | None = extend.option(None, "a capital")
        shape: tuple[int, ...] = ()

    iterate = current = None


def test_options_of_other_packages_may_be_of_any_kind():
    described = {own["name"]: own["values"] for own in describe_options(Unusual.Options)}
    assert (described["Label"], described["order"]) == ("any text", "1 or 2")
    options = parse_options(Unusual.Options, "label=Mixed Case,order=2,l=3", "unusual")
    assert options == Unusual.Options("Mixed Case", 2, 3.0)
    assert parse_options(Unusual.Options, changed_options(options), "unusual") == options
    given = {"Label": "a,b=c", "order": np.int64(2), "L": None, "shape": (2, 3)}
    assert parse_options(Unusual.Options, given, "unusual") == Unusual.Options(
        "a,b=c", 2, None, (2, 3)
    )
    with pytest.raises(InputError, match="takes 1 or 2, not '3'"):
        parse_options(Unusual.Options, "order=3", "unusual")
