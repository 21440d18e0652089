"""A YAML game file, with `--set` applied, checked against a schema with located errors."""

import json
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from efgsolve.errors import InputError, excerpt, suggestion
from efgsolve.formats.text.reading import read_text
from efgsolve.formats.text.schema import Key, Schema, SchemaError
from efgsolve.formats.text.yaml_tree import MAX_DEPTH, YamlNode, normal_key, parse_yaml

MAX_BYTES = 32 * 2**20
# Ranges are pasted here from other tools, and are seldom valid YAML: `[50]AK[/50]`, `AcKd: 0.5`.
PASTED_KEYS = ("oop", "ip", "1", "2", "hands", "board")
_PASTED = re.compile(rf"(?im)^(?P<key>[ -]*(?:{'|'.join(PASTED_KEYS)}) *: +)(?P<value>\S.*)$")

Model = TypeVar("Model", bound=Schema)


class Document:
    """`data` holds dictionaries with lower-case keys, lists, strings and `None`."""

    def __init__(
        self, path: Path, overrides: Iterable[str] = (), root: YamlNode | None = None
    ) -> None:
        """`root` stands in for the content of a file in another format."""
        self.path = path
        self._root = root or _parse_file(path)
        if not isinstance(self._root.content, dict):
            cause = "the file is empty" if self._root.content is None else "found no keys"
            raise InputError(f"{cause}; a game file has lines such as 'kind: poker'", path)
        for override in overrides:
            self._override(override)
        self.data: dict[str, Any] = self._root.plain()

    @property
    def name(self) -> str:
        """The game's `name`, or else the file's."""
        name = self.data.get("name")
        return name if name and isinstance(name, str) else self.path.stem

    def beside(self, file: str) -> Path:
        """A path that the file gives, which is relative to the file."""
        return self.path.parent / file.replace("\\", "/")

    def path_at(self, file: str, *key_path: Key) -> Path:
        """The same, or relative to the working folder if only that has it or `--set` gave it."""
        beside, typed = self.beside(os.path.expanduser(file)), Path(file)
        is_set = str(self.place(*key_path)).startswith("--set")
        return typed if os.path.exists(typed) and (is_set or not os.path.exists(beside)) else beside

    def validate(self, model: type[Model]) -> Model:
        try:
            return model.read(self.data)
        except SchemaError as error:
            # A misspelt key also leaves one missing.
            faults = error.faults
            worst = max(
                faults, key=lambda own: (own.is_unknown_key, len(self._follow(own.keys)[0]))
            )
            raise self.error(worst.cause, *worst.keys) from None

    def error(self, cause: str, *key_path: Key) -> InputError:
        """An error at the entry that `key_path` leads to; list indices count from 0."""
        return InputError(cause, self.path, self.place(*key_path))

    def place(self, *key_path: Key) -> str | None:
        keys, node = self._follow(key_path)
        shown = ".".join(str(key + 1) if isinstance(key, int) else key[:40] for key in keys)
        return f"{node.place} ({shown})" if keys else None

    def _follow(self, key_path: Iterable[Key]) -> tuple[list[Key], YamlNode]:
        """The keys that are in the file, and where they lead."""
        keys, node = [], self._root
        for key in key_path:
            if child := node.child(key):
                keys.append(key)
                node = child
        return keys, node

    def _override(self, override: str) -> None:
        dotted, equals, text = override.partition("=")
        keys = [normal_key(key) for key in dotted.replace("[", ".").replace("]", "").split(".")]
        place = f"--set {excerpt(override)}"
        if not equals or not all(keys) or len(keys) > MAX_DEPTH:
            raise InputError("write KEY=VALUE, such as stack=400 or rounds.2.bet=8", None, place)
        if keys[-1] in PASTED_KEYS and (keys[0] == "ranges" or keys[-1] in ("hands", "board")):
            text = _quoted_if_need_be(text)
        self._root = self._replaced(self._root, keys, parse_yaml(text, self.path, place))

    def _replaced(self, node: YamlNode | None, keys: list[str], value: YamlNode) -> YamlNode:
        """A copy of `node` with the value set: an alias elsewhere may share the original."""
        if node is None or not keys:
            return self._replaced(YamlNode({}, value.place), keys, value) if keys else value
        key, rest = keys[0], keys[1:]
        if isinstance(node.content, list):
            items = list(node.content)
            if key not in map(str, range(1, len(items) + 1)):
                cause = f"{excerpt(key)} is not a position in this list, 1 to {len(items)}"
                raise InputError(cause, self.path, value.place)
            items[int(key) - 1] = self._replaced(items[int(key) - 1], rest, value)
            return YamlNode(items, node.place)
        entries = dict(node.content) if isinstance(node.content, dict) else {}
        if rest or value.content is not None:
            entries[key] = self._replaced(entries.get(key), rest, value)
        elif entries.pop(key, None) is None:
            cause = f"there is no key {excerpt(key)} to remove; {suggestion(key, entries)}"
            raise InputError(cause, self.path, value.place)
        return YamlNode(entries, node.place)


def _parse_file(path: Path) -> YamlNode:
    text = read_text(path, MAX_BYTES)
    try:
        return parse_yaml(text, path)
    except InputError:
        mended = _PASTED.sub(lambda line: line["key"] + _quoted_if_need_be(line["value"]), text)
        if mended == text:
            raise
    return parse_yaml(mended, path)


def _quoted_if_need_be(value: str) -> str:
    with suppress(InputError):
        parse_yaml(f"key: {value}", Path())
        return value
    if value.lstrip().startswith(("{", '"', "'")):
        return value
    return json.dumps(value.partition(" #")[0], ensure_ascii=False)
