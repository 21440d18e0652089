"""The tokens and the header that Gambit's .efg and .nfg files share.

Both are streams of words, quoted strings and braces, in which line ends and commas mean nothing.
"""

import re
from collections.abc import Iterator
from typing import NoReturn

from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError, excerpt
from efgsolve.explicit.payoffs import require_two_players

# Possessive quantifiers keep every match linear, however the file is damaged.
_SPACE = r"(?:[\s,]++|#[^\n]*+)*+"
_STRING = r'"((?:[^"\\]++|\\.)*+)"'
_WORD = r'[^\s,{}"#]++'

SPACE = re.compile(_SPACE)
STRING = re.compile(_STRING + _SPACE, re.DOTALL)
WORD = re.compile(rf"({_WORD}){_SPACE}")
WHOLE_NUMBER = re.compile(rf"\+?([0-9]{{1,18}}+)(?!{_WORD}){_SPACE}")
ESCAPE = re.compile(r'\\(["\\])')


class Scanner:
    """`position` is always at the start of a token, or at the end of the text."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self._skip_from(0)

    def header(self, signature: str, version: str) -> None:
        """Read up to the end of the players' names."""
        if not self.text.strip():
            raise InputError("the file is empty")
        for choices in ([signature], [version], ["R", "D"]):
            start = self.position
            expected = f"a header that starts '{signature} {version} R'"
            if self.word(expected).upper() not in choices:
                self.position = start
                self.fail(expected)
        self.string()  # the title
        start = self.position
        require_two_players(len(self.labels("the players' names")), self.line(start))

    def peek(self) -> str:
        """The first character of the next token; empty at the end."""
        return self.text[self.position : self.position + 1]

    def string(self) -> str | None:
        """The next token, if it is a string: the formats let most of them be left out."""
        match = STRING.match(self.text, self.position)
        if not match:
            return None
        self.position = match.end()
        content = match[1]
        return ESCAPE.sub(r"\1", content) if "\\" in content else content

    def word(self, expected: str) -> str:
        match = WORD.match(self.text, self.position) or self.fail(expected)
        self.position = match.end()
        return match[1]

    def whole_number(self, expected: str) -> int:
        match = WHOLE_NUMBER.match(self.text, self.position) or self.fail(expected)
        self.position = match.end()
        return int(match[1])

    def number(self, expected: str) -> float:
        start = self.position
        word = self.word(expected)
        try:
            return parse_number(word)
        except InputError as error:
            raise self.error(error.cause.replace("a number", expected), start) from None

    def braced(self, expected: str) -> Iterator[None]:
        """Go through a list in braces: the caller reads one item at each step."""
        if self.peek() != "{":
            self.fail(f"'{{' and {expected}")
        self._skip_from(self.position + 1)
        while self.peek() != "}":
            yield
        self._skip_from(self.position + 1)

    def label(self, expected: str) -> str:
        label = self.string()
        return self.fail(f"{expected} in quotes, or '}}'") if label is None else label

    def labels(self, expected: str) -> list[str]:
        return [self.label(expected) for _ in self.braced(expected)]

    def pair(self, payoffs: list[float], outcome: int, start: int) -> tuple[float, float]:
        """An outcome's payoffs, which must be one for each player."""
        if len(payoffs) != 2:
            cause = f"outcome {outcome} needs 2 payoffs, one a player, but has {len(payoffs)}"
            hint = " (a comma separates payoffs; it cannot be part of a number)"
            raise self.error(cause + hint * (len(payoffs) > 2), start)
        return payoffs[0], payoffs[1]

    def end(self, after: str) -> None:
        if self.peek():
            self.fail(f"the end of the file after {after}")

    def fail(self, expected: str) -> NoReturn:
        if not self.peek():
            cause = f"the file ends where {expected} should follow; is it truncated?"
            raise self.error(cause, len(self.text.rstrip()))
        if self.peek() == '"' and not STRING.match(self.text, self.position):
            raise self.error("a string is never closed; is the file truncated?", self.position)
        found = self.text[self.position : self.position + 100].partition("\n")[0]
        raise self.error(f"expected {expected}, found {excerpt(found, 30)}", self.position)

    def error(self, cause: str, position: int) -> InputError:
        return InputError(cause, None, self.line(position))

    def line(self, position: int) -> str:
        line = self.text.count("\n", 0, position) + 1
        return f"line {line}"

    def _skip_from(self, position: int) -> None:
        space = SPACE.match(self.text, position)
        self.position = space.end() if space else position
