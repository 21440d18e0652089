"""YAML that reads as if typed by hand: nothing is quoted that need not be."""

from collections.abc import Mapping
from typing import Any

import yaml

from efgsolve.formats.text.yaml_tree import NULLS

LONGEST_ON_ONE_LINE = 80  # of a block of keys


class _Dumper(yaml.SafeDumper):
    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        """Our reader takes every value for text, but for the words that mean nothing."""
        if kind is yaml.ScalarNode and value not in NULLS:
            return self.DEFAULT_SCALAR_TAG
        return super().resolve(kind, value, implicit)


def _block(dumper: _Dumper, entries: Mapping[str, Any]) -> yaml.Node:
    is_short = len(str(entries)) <= LONGEST_ON_ONE_LINE
    return dumper.represent_mapping(dumper.DEFAULT_MAPPING_TAG, entries, flow_style=is_short)


_Dumper.add_representer(dict, _block)
_Dumper.add_multi_representer(str, lambda dumper, text: dumper.represent_str(str(text)))


def yaml_text(data: Mapping[str, Any]) -> str:
    """Of dictionaries, lists and strings."""
    style: dict[str, Any] = {"allow_unicode": True, "default_flow_style": None, "width": 10**9}
    return yaml.dump(data, Dumper=_Dumper, sort_keys=False, **style)
