"""Things gathered under their keys."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar

Key = TypeVar("Key")
Member = TypeVar("Member")


def grouped(members: Iterable[Member], keys: Iterable[Key]) -> dict[Key, list[Member]]:
    """Both keep the order in which they come."""
    groups = defaultdict(list)
    for member, key in zip(members, keys, strict=True):
        groups[key].append(member)
    return dict(groups)
