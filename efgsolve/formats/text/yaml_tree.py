"""YAML text as dictionaries, lists and strings, with the line of every entry.

Scalars stay as the user typed them, so that `22`, `010` and `no` are for a schema to interpret.
The tree is built from the parser's events, so that limits apply before any recursion could.
"""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from efgsolve.errors import InputError, excerpt

MAX_DEPTH = 50
MAX_ALIASED_VALUES = 1_000_000
NULLS = {"", "~", "null", "Null", "NULL"}
MERGE_KEY = "<<"
PLAIN_TAGS = {"!", "str", "int", "float", "bool", "null", "seq", "map"}

_HIGH, _LOW = r"\\u(?i:d[89ab][\da-f]{2})", r"\\u(?i:d[c-f][\da-f]{2})"
SURROGATES = re.compile(rf"\\\\|(?P<halves>{_HIGH}(?:{_LOW})?|{_LOW})")
JSON_PARTS = r'(?P<string>"(?:[^"\\]++|\\.)*+")(?P<colon>\s*+:)?|\t'
NOT_YAML = "[\x7f-\x9f\u2028\u2029\ufffe\uffff]"

Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class AfterBareComma(str):
    """An item in brackets with no space before it, as the `5x` in `[2,5x]`."""


@dataclass(slots=True)
class YamlNode:
    content: "dict[str, YamlNode] | list[YamlNode] | str | None"
    place: str
    size: int = 1  # values, with aliases written out
    depth: int = 0

    def plain(self) -> Any:
        if isinstance(self.content, dict):
            return {key: child.plain() for key, child in self.content.items()}
        if isinstance(self.content, list):
            return [child.plain() for child in self.content]
        return self.content

    def child(self, key: str | int) -> "YamlNode | None":
        if isinstance(self.content, dict):
            return self.content.get(str(key))
        if isinstance(self.content, list) and isinstance(key, int) and key < len(self.content):
            return self.content[key]
        return None


def parse_yaml(text: str, path: Path, place: str | None = None) -> YamlNode:
    """The one document in `text`. `place` stands for line numbers when it came from no file."""
    text = text.replace("\u00a0", " ")  # web pages indent with no-break spaces
    text = _json_as_yaml(SURROGATES.sub(_one_escape, text))
    reader = _Reader(text, path, place)
    try:
        return reader.document()
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_cause(error, text), path, reader.at(error.problem_mark)) from None
    except yaml.reader.ReaderError as error:
        character = chr(error.character)
        line = text.count("\n", 0, max(text.find(character), 0)) + 1
        cause = f"YAML does not allow the character {character!r}"
        raise InputError(cause, path, place or f"line {line}") from None
    except UnicodeError:
        raise InputError("the text is not valid Unicode", path, place) from None


def normal_key(key: str) -> str:
    return key.strip().lower()


def _one_escape(match: re.Match[str]) -> str:
    """JSON escapes an emoji as two halves, which YAML refuses."""
    if not match["halves"]:
        return match[0]
    character = json.loads(f'"{match[0]}"')
    return "\\uFFFD" if "\ud800" <= character <= "\udfff" else f"\\U{ord(character):08X}"


def _json_as_yaml(text: str) -> str:
    """Mend the other places where JSON is not YAML. Lines keep their numbers."""
    if not re.match(r'\s*\{\s*"', text):
        return text

    def mended(match: re.Match[str]) -> str:
        if match["string"] is None:
            return " "
        string = re.sub(NOT_YAML, lambda found: f"\\u{ord(found[0]):04X}", match["string"])
        return f"{string}: " + "\n" * match["colon"].count("\n") if match["colon"] else string

    return re.sub(JSON_PARTS, mended, text)


def _syntax_cause(error: yaml.MarkedYAMLError, text: str) -> str:
    cause = f"invalid YAML: {error.problem}"
    if error.context and error.context_mark:
        cause += f" ({error.context} from line {error.context_mark.line + 1})"
    if error.problem_mark and "\t" in "".join(text.split("\n")[error.problem_mark.line :][:1]):
        cause += "; indent with spaces, not tabs"
    return cause


class _Reader:
    def __init__(self, text: str, path: Path, place: str | None) -> None:
        self.events = yaml.parse(text, Loader=Parser)
        self.text = text
        self.path = path
        self.place = place
        self.anchors: dict[str, YamlNode] = {}
        self.aliased_values = 0

    def at(self, mark: Any) -> str:
        return self.place or f"line {mark.line + 1}"

    def document(self) -> YamlNode:
        documents = [
            self._node(next(self.events), 0)
            for event in self.events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        filled = [document for document in documents if document.content is not None]
        if len(filled) > 1:
            raise InputError("a second YAML document; keep one a file", self.path, filled[1].place)
        return filled[0] if filled else YamlNode(None, self.place or "line 1")

    def _node(self, event: Any, depth: int) -> YamlNode:
        place = self.at(event.start_mark)
        self._check_depth(depth, place)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), depth, place)
        if event.tag and event.tag.removeprefix("tag:yaml.org,2002:") not in PLAIN_TAGS:
            raise InputError(f"the YAML tag {excerpt(event.tag)} is not allowed", self.path, place)
        if isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and event.value in NULLS
            size = 1 + len(event.value) // 100  # a long string costs as much as many short ones
            start, text = event.start_mark.index if event.start_mark else 0, event.value.strip()
            if self.text[start - 1 : start] == "," and not event.style:
                text = AfterBareComma(text)
            node = YamlNode(None if is_null else text, place, size)
        else:
            node = self._collection(isinstance(event, yaml.MappingStartEvent), depth, place)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def _collection(self, is_mapping: bool, depth: int, place: str) -> YamlNode:
        children = []
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            children.append(self._node(event, depth + 1))
        size = 1 + sum(child.size for child in children)
        below = 1 + max((child.depth for child in children), default=0)
        return YamlNode(self._mapping(children) if is_mapping else children, place, size, below)

    def _mapping(self, keys_and_values: list[YamlNode]) -> dict[str, YamlNode]:
        entries: dict[str, YamlNode] = {}
        for key, value in zip(keys_and_values[::2], keys_and_values[1::2], strict=True):
            if not isinstance(key.content, str):
                raise InputError("a key must be a word", self.path, key.place)
            name = normal_key(key.content)
            if name in entries:
                cause = f"duplicate key {excerpt(name)}, first given at {entries[name].place}"
                raise InputError(cause, self.path, key.place)
            entries[name] = YamlNode(value.content, key.place, value.size, value.depth)
        return self._merged(entries.pop(MERGE_KEY)) | entries if MERGE_KEY in entries else entries

    def _merged(self, node: YamlNode) -> dict[str, YamlNode]:
        entries: dict[str, YamlNode] = {}
        for source in reversed(node.content) if isinstance(node.content, list) else [node]:
            if not isinstance(source.content, dict):
                raise InputError("only mappings can be merged with '<<'", self.path, node.place)
            entries |= source.content
        return entries

    def _alias(self, anchor: str, depth: int, place: str) -> YamlNode:
        if anchor not in self.anchors:
            cause = f"the alias {excerpt(anchor)} has no finished anchor above"
            raise InputError(cause, self.path, place)
        node = self.anchors[anchor]
        self._check_depth(depth + node.depth, place)
        self.aliased_values += node.size
        if self.aliased_values > MAX_ALIASED_VALUES:
            cause = f"aliases expand to more than the limit of {MAX_ALIASED_VALUES:,} values"
            raise InputError(cause, self.path, place)
        return node

    def _check_depth(self, depth: int, place: str) -> None:
        if depth > MAX_DEPTH:
            raise InputError(f"nested deeper than the limit of {MAX_DEPTH}", self.path, place)
