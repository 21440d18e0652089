"""The `#Key#Value` lines of a PioSOLVER tree, as the keys of a spot."""

import re
from typing import NamedTuple

from efgsolve.errors import InputError, excerpt, suggestion
from efgsolve.formats.solvers.translation import PLAYERS, STREETS, Translation, streets_from
from efgsolve.poker.rules.history import ALL_IN_WORDS, chips_text

SIZE_KEYS = {"BetSize": "bets", "RaiseSize": "raises", "DonkBetSize": "donks"}
UNIFIED_KEYS = {"bets": "UnifiedBetAfterRaise", "raises": "UnifiedRaiseAfterRaise"}
LINE_KEYS = {"remove": ("RemovedLines", "RemovedLines_2"), "add": ("ExtraLines", "ExtraLines_2")}
ALL_IN_LIMIT = "AddAllinOnlyIfLessThanThisTimesThePot"
BLOCKS = {(s, p): f"{s.title()}Config{'IP' * (p == 'ip')}." for s in STREETS for p in PLAYERS}
# These only say how to do what another key turns on.
DETAILS = (
    *("TreeBuilding", "Cap", "CapPerStreet", "CapMode", "MergeSimilarBetsThreshold", ALL_IN_LIMIT),
    *("Rake.Fraction", "Rake.Cap", "ICM.ICMFormat", "ICM.Payouts", "ICM.Stacks"),
    *UNIFIED_KEYS.values(),
)
LONG_KEYS = ("Range0", "Range1", "ICM.Payouts", "ICM.Stacks", *sum(LINE_KEYS.values(), ()))
KEYS = (
    *("Type", "Board", "Pot", "EffectiveStacks", "AllinThreshold", "MinimumBetsize"),
    *("CapEnabled", "MergeSimilarBets", "ForceOOPBet", "ForceIPBet", "Rake.Enabled", "ICM.Enabled"),
    *(f"Use{key}" for key in UNIFIED_KEYS.values()),
    *(block + key for block in BLOCKS.values() for key in (*SIZE_KEYS, "AddAllin", "Dont3bet")),
    *DETAILS,
    *LONG_KEYS,
)
OFF = ("", "false", "0")

_GEOMETRIC = re.compile(r"\d*e[\d.]+")
_STEP = re.compile(r"(?P<passive>check|call|fold)|(?P<verb>bet|raise)(?:\s+to)?\s*(?P<size>.*)")


class HeaderLine(NamedTuple):
    key: str
    value: str
    place: str


class Header:
    """Notes which settings are read, so that none is passed over."""

    def __init__(self, spot: Translation) -> None:
        self._spot = spot
        self._all: dict[str, HeaderLine] = {}
        self._read = {key.lower() for key in DETAILS}

    def __bool__(self) -> bool:
        return bool(self._all)

    def __contains__(self, key: str) -> bool:
        return key.lower() in self._all

    def add(self, key: str, value: str, place: str) -> None:
        if key in self:
            raise self._spot.error(f"{key} is given twice", place)
        self._all[key.lower()] = HeaderLine(key, value, place)

    def continue_value(self, text: str) -> bool:
        """Add a further line to the last setting, if that is one which may have several."""
        name, last = next(reversed(self._all.items()))
        if is_long := name in map(str.lower, LONG_KEYS):
            self._all[name] = last._replace(value=f"{last.value}\n{text}".strip())
        return is_long

    def take(self, key: str) -> HeaderLine:
        self._read.add(key.lower())
        return self._all.get(key.lower(), HeaderLine(key, "", "line 1"))

    def is_on(self, key: str) -> bool:
        _, value, place = self.take(key)
        if value.lower() not in ("true", *OFF):
            raise self._spot.error(f"{key} must be True or False, not {excerpt(value)}", place)
        return value.lower() == "true"

    def number(self, key: str) -> float | None:
        _, value, place = self.take(key)
        return self._spot.number(value, place) if value else None

    def refusal(self, key: str) -> InputError:
        key, value, place = self.take(key)
        return self._spot.error(f"efgsolve cannot honour {key} ({excerpt(value)})", place)

    def refuse_the_rest(self) -> None:
        for name, setting in self._all.items():
            if name not in self._read and setting.value.lower() not in OFF:
                raise self.refusal(setting.key)

    def warn_of_unknown(self) -> None:
        known = {key.lower(): key for key in KEYS}
        for name, (key, _, place) in self._all.items():
            if name not in known:
                hint = suggestion(name, known)
                remedy = f"; {hint}" * hint.startswith("did")
                self._spot.warn(f"the key {excerpt(key)} is not known, and not used{remedy}", place)


def read_tree(spot: Translation, header: Header) -> None:
    if header.take("Type").value.lower() not in ("", "nolimit"):
        raise header.refusal("Type")
    if (header.number("MinimumBetsize") or 0) > 1:
        raise header.refusal("MinimumBetsize")
    streets = streets_from(spot.get("board") or "")
    for street, player in BLOCKS:
        _sizes(spot, header, street, player, streets)
    _thresholds(spot, header)
    _caps(spot, header, streets)
    edits = {ours: _lines(spot, header, keys) for ours, keys in LINE_KEYS.items()}
    edits["remove"] |= _forced_bets(spot, header, streets)
    for ours, places in edits.items():
        spot.set_listed(ours, places)
    header.refuse_the_rest()
    header.warn_of_unknown()


def read_rake(spot: Translation, header: Header) -> None:
    if not header.is_on("Rake.Enabled") or spot.get("rake.rate"):
        return
    if header.number("Rake.Fraction") is None:
        raise spot.error("Rake.Enabled needs a Rake.Fraction", header.take("Rake.Enabled").place)
    for key, ours in {"Rake.Fraction": "rake.rate", "Rake.Cap": "rake.cap"}.items():
        if (number := header.number(key)) is not None:
            spot.set(ours, chips_text(number), header.take(key).place)


def _sizes(
    spot: Translation, header: Header, street: str, player: str, streets: tuple[str, ...]
) -> None:
    block, most = BLOCKS[street, player], header.number(ALL_IN_LIMIT)
    all_in = ["allin" if most is None else f"a{chips_text(most)}%"]
    all_in *= header.is_on(block + "AddAllin")
    raises_once = player == "ip" and header.is_on(block + "Dont3bet")
    lists = {ours: header.take(block + key) for key, ours in SIZE_KEYS.items()}
    for ours, key in UNIFIED_KEYS.items():
        if header.is_on(f"Use{key}"):
            lists[f"{ours}_after_raise"] = header.take(key)
    for ours, (key, value, place) in lists.items():
        sizes = _size_words(spot, value, place, are_raises=ours.startswith("raises"))
        if street not in streets:
            if sizes and ours in SIZE_KEYS.values():
                spot.note_unused(street)
            continue
        if ours == "donks" and (player == "ip" or street == streets[0]):
            if sizes:
                spot.warn(f"{key} is not used: nobody leads there after a call", place)
            continue
        sizes += all_in * bool(sizes)
        if ours.startswith("raises") and sizes and raises_once:
            sizes = [f"{size}1r" for size in sizes]
            spot.warn("Dont3bet is read so: in position may raise a bet, but never a raise", None)
        if ours == "bets_after_raise":
            reading = "once anyone has raised, it replaces every BetSize, but no DonkBetSize"
            spot.warn(f"{key} is read so, which is not confirmed: {reading}", place)
        spot.set(f"{street}.{player}.{ours}", sizes, place)


def _size_words(spot: Translation, text: str, place: str, are_raises: bool) -> list[str]:
    """`2e75` is geometric, and at most 75% of the pot."""
    return spot.sizes(text, place, are_raises, percentages=_GEOMETRIC)


def _thresholds(spot: Translation, header: Header) -> None:
    if percentage := header.number("AllinThreshold"):
        place = header.take("AllinThreshold").place
        spot.set("allin.committed", f"{chips_text(percentage)}%", place)
        if percentage <= 1:
            reading = f"AllinThreshold is in percent, so it is read as {percentage:g}% of the stack"
            spot.warn(f"{reading}; was {100 * percentage:g} meant?", place)
    if header.is_on("MergeSimilarBets"):
        place = header.take("MergeSimilarBets").place
        if (percentage := header.number("MergeSimilarBetsThreshold")) is None:
            raise spot.error("MergeSimilarBets needs a MergeSimilarBetsThreshold", place)
        spot.set("merge", f"{chips_text(percentage)}%", place)


def _caps(spot: Translation, header: Header, streets: tuple[str, ...]) -> None:
    if not header.is_on("CapEnabled"):
        return
    (_, by_street, place), cap = header.take("CapPerStreet"), header.take("Cap")
    caps = re.split(r"\s*\\+n\s*|[\s,]+", by_street) if by_street else [cap.value or "0"] * 3
    place = place if by_street else cap.place
    if len(caps) != len(STREETS) or not all(re.fullmatch("[0-9]{1,3}", own) for own in caps):
        expected = r"three whole numbers, as in 3\n0\n0" if by_street else "a whole number"
        raise spot.error(f"expected {expected}, found {excerpt(by_street or cap.value)}", place)
    if (mode := header.take("CapMode").value.lower()) not in ("", "nolimit", "limit"):
        raise header.refusal("CapMode")
    chosen = {street: int(own) for street, own in zip(STREETS, caps, strict=True) if int(own)}
    for street in filter(chosen.get, streets):
        key = "max_bets" if mode == "limit" else "allin_at"
        spot.set(f"{street}.{key}", str(chosen[street]), place)
    if not by_street and not cap.value:
        spot.warn("CapEnabled is read as no cap, as none is given", header.take("CapEnabled").place)
    elif chosen and (mode == "limit" or not by_street):
        readings = ["a street's bet of that number can only be all-in", "none may follow it"]
        taken, other = readings[:: -1 if mode == "limit" else 1]
        cause = f"the cap's rule is not confirmed; it is read as '{taken}'"
        spot.warn(f"{cause}, and may also mean '{other}'", place)


def _forced_bets(spot: Translation, header: Header, streets: tuple[str, ...]) -> dict[str, str]:
    """The checks to remove, with their places."""
    removed = {}
    for key, check in {"ForceIPBet": "x-x", "ForceOOPBet": "x"}.items():
        if header.is_on(key):
            removed = {check: header.take(key).place}
            if streets[0] != "flop":
                reading = f"{key} is known only for flops; it is read as a bet on the {streets[0]}"
                spot.warn(f"{reading}, though PioSOLVER may ignore it", removed[check])
    return removed


def _lines(spot: Translation, header: Header, keys: tuple[str, ...]) -> dict[str, str]:
    """Histories with their places, from `Check, Bet 50, Call`. An amount is a size."""
    histories = {}
    for setting in map(header.take, keys):
        for line in filter(str.strip, re.split(r"\\+[0n]|[\n;|]", setting.value)):
            steps = (_step(spot, step.strip(), setting) for step in line.split(","))
            histories["-".join(steps)] = setting.place
    return histories


def _step(spot: Translation, step: str, setting: HeaderLine) -> str:
    word = re.sub(r"[-_ ]", "", step.lower())
    if word in ALL_IN_WORDS:
        return "allin"
    if match := _STEP.fullmatch(step.lower()):
        if match["passive"]:
            return {"check": "x", "call": "c", "fold": "f"}[word]
        sizes = _size_words(spot, match["size"], setting.place, are_raises=True)
        if len(sizes) <= 1:
            return match["verb"] + "".join(f"({size})" for size in sizes)
    raise spot.error(f"cannot read {excerpt(step)} in {setting.key}", setting.place)
