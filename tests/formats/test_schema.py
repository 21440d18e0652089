"""The check of a file's keys. Pydantic is the oracle for what a text means."""

from typing import Annotated

import pytest
from pydantic import TypeAdapter, ValidationError

from efgsolve.formats.text.schema import Field, Number, Schema, SchemaError

WORDS = [
    "0",
    "1",
    "-3",
    "+7",
    "007",
    "1_000",
    "_1",
    "1__0",
    "3.0",
    "3.00",
    "3.",
    "3.5",
    "1e3",
    "yes",
    "No",
    "ON",
    "off",
    "t",
    "F",
    "maybe",
    "٣",
]


class Inner(Schema):
    count: int = 0
    flag: bool = False


class Outer(Schema):
    pair: tuple[Number, Annotated[Number, Field(gt=0)]]
    inner: Inner = Inner()
    either: list[Inner] | str | None = Field(None, alias="or", most=2)


@pytest.mark.parametrize(("key", "kind"), [("count", int), ("flag", bool)])
@pytest.mark.parametrize("word", [*WORDS, "", " 5 ", "9" * 30])
def test_a_word_means_what_it_does_to_pydantic(key, kind, word):
    try:
        expected = TypeAdapter(kind).validate_python(word)
    except ValidationError:
        with pytest.raises(SchemaError):
            Inner.read({key: word})
    else:
        assert getattr(Inner.read({key: word}), key) == expected


def test_blocks_say_what_was_given_and_what_differs_from_the_defaults():
    keys = Outer.read({"pair": ["1", "2"], "inner": {"count": "0"}, "or": [{"flag": "yes"}]})
    assert keys.changed() == {"pair": (1.0, 2.0), "either": [{"flag": True}]}
    assert (keys.inner.has("count"), keys.inner.has("flag")) == (True, False)


@pytest.mark.parametrize(
    ("written", "keys", "cause"),
    [
        ({"pair": ["1"]}, ("pair", 1), "too few entries"),
        ({"pair": ["1", "2", "3"]}, ("pair",), "the list should have at most 2 items, not 3"),
        ({"pair": ["1", "-0"]}, ("pair", 1), "expected greater than 0, found '-0'"),
        (
            {"or": [{"cuont": "1"}]},
            ("or", 0, "cuont"),
            "unknown key 'cuont'; did you mean 'count'?",
        ),
        ({"or": {}}, ("or",), "expected a list such as [a, b], found keys with values"),
        ({"inner": None}, ("inner",), "expected keys with values, found nothing"),
    ],
)
def test_a_fault_has_its_place_and_cause(written, keys, cause):
    with pytest.raises(SchemaError) as caught:
        Outer.read({"pair": ["1", "2"]} | written)
    assert [(own.keys, own.cause) for own in caught.value.faults] == [(keys, cause)]
