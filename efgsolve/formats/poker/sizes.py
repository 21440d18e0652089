"""Lists of no-limit bet sizes, as players type them."""

import re
from collections.abc import Iterator, Sequence

from efgsolve.core import remarks
from efgsolve.core.numerals import parse_number, plain_digits
from efgsolve.errors import InputError, excerpt
from efgsolve.formats.poker.amounts import in_chips
from efgsolve.formats.text.yaml_tree import AfterBareComma
from efgsolve.poker.rules.history import chips_text, tidy
from efgsolve.poker.rules.model import BetSize
from efgsolve.poker.rules.range_dialects import Warn
from efgsolve.poker.rules.size_words import read_size

USUAL_PERCENTAGES = {10, *range(20, 81, 5), 33, 66, 67, 100, 125, 150, 200}
LEAST_SHARE, MOST_SHARE = 0.02, 20.0  # of the pot, in a plausible size
MOST_MULTIPLE = 10  # that a player would write for a pot or a bet

_NAMED_SHARES = {
    **{"quarter": "1/4", "third": "1/3", "half": "1/2", "two thirds": "2/3", "two third": "2/3"},
    **{"three quarters": "3/4", "three quarter": "3/4", "full": "1", "double": "2"},
}
_NUMBER = r"[\d.]+(?:/[\d.]+)?"
_POT_PHRASE = re.compile(
    rf"""(?<!\S)(?:(?P<percent>\S{{0,40}}%) | (?P<number>{_NUMBER})(?:rds?|ths?|\ ?[x*])?
    | (?:one[- ])?(?P<name>{"|".join(name.replace(" ", "[- ]") for name in _NAMED_SHARES)}))
    [- ]?(?:of\ )?(?:the\ )?(?:pot|psb|p)(?!\S)""",
    re.VERBOSE | re.ASCII,
)
_PIO_GEOMETRIC = re.compile(r"[1-9]?e\d{2,4}", re.ASCII)
_SLASHED_LIST = re.compile(r"(?<![^\s,;])(?:[\d.]+[%x](?:/[^\s,;/]+)+|\d+(?:/\d+%?){2,})")
_LONGEST_WORD = 80


def size_words(text: str, warn: Warn) -> list[str]:
    """Commas, semicolons and spaces all separate sizes, but `33% pot` is one."""
    text = " ".join(plain_digits(text).lower().replace("\N{FRACTION SLASH}", "/").split())
    if long := re.search(rf"[^\s,;]{{{_LONGEST_WORD}}}", text):
        raise InputError(f"{excerpt(long[0])} is not a size")
    text = re.sub(r"all[-_ ]in", "allin", re.sub(r"\bpot[- ]sized?(?: bet)?\b", "pot", text))
    text = re.sub(r" ?/ ?", "/", re.sub(r"(?<=\d) (?=(?:[%xc]|bb)(?![a-z]))", "", text))
    text = re.sub(r"(?<=\d) ?chips?\b", "", text.replace("\N{MULTIPLICATION SIGN}", "x"))
    text = _SLASHED_LIST.sub(lambda sizes: sizes[0].replace("/", ", "), text)
    return [word for part in re.split("[,;]", text) for word in _words(part.strip(), warn)]


def parse_sizes(
    written: str | Sequence[str], are_raises: bool, pot: float, big_blind: float, warn: Warn
) -> tuple[BetSize, ...]:
    """`pot` is the one at the start."""
    if isinstance(written, str) and re.search(r"\d,\d", written):
        raise InputError(
            f"{excerpt(written)} is ambiguous: write decimals with a point, "
            "and a space after a comma between sizes"
        )
    items = [written] if isinstance(written, str) else _with_decimal_commas(written, warn)
    words = [word for item in items for word in size_words(item, warn)]
    if words == ["none"]:
        return ()
    sizes = [read_size(_our_word(word, big_blind, warn), are_raises) for word in words]
    unsure = {word: size for word, size in zip(words, sizes, strict=True) if word[-2:] != "bb"}
    if warning := next(_warnings(unsure, are_raises, pot), None):
        warn(warning)
    return tuple(sizes)


def _words(part: str, warn: Warn) -> list[str]:
    """Of sizes that only spaces separate."""

    def one_size(phrase: re.Match[str]) -> str:
        size = phrase["percent"]
        if not size:
            written = phrase["number"] or _NAMED_SHARES[phrase["name"].replace("-", " ")]
            share = parse_number(written)
            if share > MOST_MULTIPLE:
                return phrase[0]
            size = f"{chips_text(tidy(100 * share))}%"
        remarks.note(f"{phrase[0]!r} is one size, {size}")
        remarks.mark_corrected("rounds")
        return size

    words = _POT_PHRASE.sub(one_size, part).split()
    if len(words) > 1 and "pot" in part:
        reading = f"{excerpt(part)} is read as the {len(words)} sizes {', '.join(words[:9])}"
        warn(f"{reading}; put commas between sizes, and write a share of the pot as 75%")
    return words


def _our_word(word: str, big_blind: float, warn: Warn) -> str:
    if _PIO_GEOMETRIC.fullmatch(word):
        warn(f"{word} is read as PioSOLVER's geometric size {word}%, not as a power of ten")
        remarks.mark_corrected("rounds")
        return f"{word}%"
    return in_chips(word, big_blind)


def _warnings(sizes: dict[str, BetSize], are_raises: bool, pot: float) -> Iterator[str]:
    """Why sizes that are legal may not be what was meant, the likeliest cause first."""
    bare = {word: size.amount for word, size in sizes.items() if size.unit == "chips"}
    has_shares = any(size.unit == "pot" for size in sizes.values())
    if not has_shares and _look_like_percentages(list(bare.values()), pot):
        cause = f"bare numbers are chips, and the pot is {pot:g}; for shares of it write"
        yield f"{cause} {', '.join(f'{amount:g}%' for amount in bare.values())}"
    for word, amount in bare.items():
        is_chips = f"the size {word} is in chips"
        if are_raises and 1 < amount <= MOST_MULTIPLE and amount < pot / 2:
            yield f"{is_chips}; for a multiple of the opponent's bet write {amount:g}x"
        if are_raises and word.startswith("+"):
            yield f"{word} is read as a raise to {amount:g}; for a raise by it write {amount:g}c"
        is_fraction = "/" in word or (amount < 1 and (pot % 1 == 0 or amount < pot / 4))
        if is_fraction or (amount <= 3 and amount < pot / 10):
            yield f"{is_chips}; for a share of the pot write {100 * amount:g}%"
    for word, size in sizes.items():
        in_chips = size.unit in ("chips", "by") and pot
        share = size.amount / pot if in_chips else size.amount if size.unit == "pot" else 1
        if are_raises and size.unit == "pot" and 1 < 100 * share < MOST_MULTIPLE:
            cause = f"the raise {word} is only that share of the pot"
            yield f"{cause}; for a multiple of the opponent's bet write {100 * share:g}x"
        if share < LEAST_SHARE:
            meant = f"{size.amount if in_chips else 100 * 100 * share:g}%"
            yield f"the size {word} is only {100 * share:.2g}% of the pot; was {meant} meant?"
        if size.unit in ("pot", "times") and size.amount > MOST_SHARE:
            of = "the pot" if size.unit == "pot" else "the opponent's bet"
            yield f"the size {word} is {size.amount:g} times {of}; for all the chips write allin"


def _look_like_percentages(amounts: Sequence[float], pot: float) -> bool:
    """Whether bare numbers, which are chips, would make more sense as percentages of this pot."""
    if not amounts or not pot:
        return False
    shares = [100 * amount / pot for amount in amounts]
    if all(any(abs(share - usual) < 1 for usual in USUAL_PERCENTAGES) for share in shares):
        return False
    are_odd = not all(10 <= share <= 300 for share in shares)
    return set(amounts) <= USUAL_PERCENTAGES or (are_odd and all(10 <= a <= 300 for a in amounts))


def _with_decimal_commas(items: Sequence[str], warn: Warn) -> list[str]:
    """YAML has split `[2,5x]` in two."""
    joined: list[str] = []
    for item in items:
        tail = re.fullmatch(r"(\d+) ?([%xX]?)", item, re.ASCII)
        if not (isinstance(item, AfterBareComma) and tail and joined and joined[-1].isdecimal()):
            joined.append(item)
            continue
        whole, (digits, unit) = joined[-1], tail.groups()
        if whole == "0" or (unit and len(digits) == 1) or (unit in ("x", "X") and len(whole) == 1):
            joined[-1] = f"{whole}.{item}"
            warn(f"'{whole},{item}' is read as {joined[-1]}; write decimals with a point")
        else:
            joined.append(item)
            if unit or len(digits) == 1 or digits.startswith("0"):
                warn(f"'{whole},{item}' is read as two sizes; write decimals with a point")
    return joined
