"""PioSOLVER's tree configurations: lines of `#Key#Value`."""

import re
from pathlib import Path
from typing import NamedTuple

from efgsolve.formats.solvers.translation import MAX_BYTES, STREETS, Translation, streets_from
from efgsolve.formats.text.reading import excerpt, read_text
from efgsolve.poker.rules.history import chips_text

REQUIRED = {
    "Board": "board",
    "Pot": "pot",
    "EffectiveStacks": "stack",
    "Range0": "ranges.oop",
    "Range1": "ranges.ip",
}
SIZE_KEYS = {"BetSize": "bets", "RaiseSize": "raises", "DonkBetSize": "donks"}
LINE_KEYS = {"RemovedLines": "remove", "ExtraLines": "add"}
ACTIONS = {"check": "x", "call": "c", "fold": "f", "bet": "b", "raise": "r"}
# These only say how to do what another key turns on, which is then read or refused.
DETAILS = (
    *("TreeBuilding", "Cap", "CapMode", "Rake.Fraction", "Rake.Cap", "MergeSimilarBetsThreshold"),
    *("UnifiedBetAfterRaise", "UnifiedRaiseAfterRaise", "AddAllinOnlyIfLessThanThisTimesThePot"),
    *("ICM.ICMFormat", "ICM.Payouts", "ICM.Stacks"),
)
OFF = ("", "false", "0")


class _Setting(NamedTuple):
    key: str
    value: str
    place: str


class _Settings:
    """Reading one takes it out, so that those that nothing reads can be refused."""

    def __init__(self, spot: Translation) -> None:
        self.spot = spot
        self._all: dict[str, _Setting] = {}
        self._read = {key.lower() for key in DETAILS}
        name = ""
        for line, text in enumerate(read_text(spot.path, MAX_BYTES).split("\n"), 1):
            place = f"line {line}"
            if match := re.fullmatch(r"#\s*([\w.]+)\s*#(.*)", text.strip()):
                if (name := match[1].lower()) in self._all:
                    raise spot.error(f"{match[1]} is given twice", place)
                self._all[name] = _Setting(match[1], match[2].strip(), place)
            elif text.strip() and name in map(
                str.lower, (*LINE_KEYS, *DETAILS[-2:], "Range0", "Range1")
            ):
                earlier = self._all[name]
                self._all[name] = earlier._replace(value=f"{earlier.value}\n{text}".strip())
            elif text.strip():
                raise spot.error(f"expected #Key#Value, found {excerpt(text)}", place)

    def take(self, key: str) -> _Setting:
        self._read.add(key.lower())
        return self._all.get(key.lower(), _Setting(key, "", "line 1"))

    def is_on(self, key: str) -> bool:
        _, value, place = self.take(key)
        if value.lower() not in ("true", *OFF):
            raise self.spot.error(f"{key} must be True or False, not {excerpt(value)}", place)
        return value.lower() == "true"

    def number(self, key: str) -> float | None:
        _, value, place = self.take(key)
        return self.spot.number(value, place) if value else None

    def refuse_the_rest(self) -> None:
        for name, (key, value, place) in self._all.items():
            if name not in self._read and value.lower() not in OFF:
                cause = f"efgsolve cannot honour {key} ({excerpt(value)}); turn it off"
                raise self.spot.error(cause, place)


def read_pio(path: Path) -> Translation:
    spot = Translation(path)
    settings = _Settings(spot)
    for key, ours in REQUIRED.items():
        _, value, place = settings.take(key)
        if not value:
            raise spot.error(f"{key} is missing or empty", place if place != "line 1" else None)
        spot.set(ours, value, place)
    _, kind, place = settings.take("Type")
    if kind.lower() not in ("", "nolimit"):
        raise spot.error(f"efgsolve cannot honour the Type {excerpt(kind)}", place)
    if (settings.number("MinimumBetsize") or 0) > 1:
        cause = "efgsolve cannot honour a MinimumBetsize above one chip"
        raise spot.error(cause, settings.take("MinimumBetsize").place)
    streets = streets_from(settings.take("Board").value)
    for street in STREETS:
        for player in "oop", "ip":
            _sizes(spot, settings, street, player, streets)
    _thresholds(spot, settings)
    _cap_and_rake(spot, settings)
    for key in LINE_KEYS:
        _lines(spot, settings.take(key), LINE_KEYS[key])
    settings.refuse_the_rest()
    return spot


def _sizes(
    spot: Translation, settings: _Settings, street: str, player: str, streets: tuple[str, ...]
) -> None:
    block = f"{street.title()}Config{'IP' * (player == 'ip')}."
    all_in = ["allin"] * settings.is_on(block + "AddAllin")
    most = settings.number("AddAllinOnlyIfLessThanThisTimesThePot")
    raises_once = player == "ip" and settings.is_on(block + "Dont3bet")
    for key, ours in SIZE_KEYS.items():
        _, value, place = settings.take(block + key)
        sizes = spot.sizes(value, place)
        if street not in streets or (ours == "donks" and player == "ip"):
            continue
        if ours == "donks" and street == streets[0]:
            if sizes:
                spot.warn(f"{block}{key} is not used: the first bet takes BetSize", place)
            continue
        if sizes and all_in and most is not None:
            sizes.append(f"a{chips_text(most)}%")
            reading = f"{most:g}% of the pot after calling"
            spot.warn(f"AddAllinOnlyIfLessThanThisTimesThePot is read as {reading}", None)
        elif sizes:
            sizes += all_in
        if ours == "raises" and sizes and raises_once:
            sizes = [f"{size}1r" for size in sizes]
            spot.warn("Dont3bet is read so: in position may raise a bet, but never a raise", None)
        spot.set(f"{street}.{player}.{ours}", sizes, place)


def _thresholds(spot: Translation, settings: _Settings) -> None:
    if percentage := settings.number("AllinThreshold"):
        place = settings.take("AllinThreshold").place
        spot.set("allin.committed", f"{chips_text(percentage)}%", place)
        reading = f"a size that commits {percentage:g}% of the starting stack becomes an all-in"
        spot.warn(f"AllinThreshold is read so: {reading}", place)
    if settings.is_on("MergeSimilarBets"):
        place = settings.take("MergeSimilarBets").place
        if (percentage := settings.number("MergeSimilarBetsThreshold")) is None:
            raise spot.error("MergeSimilarBets needs a MergeSimilarBetsThreshold", place)
        spot.set("merge", f"{chips_text(percentage)}%", place)
        reading = f"a size is dropped if its pot is within {percentage:g}% of a larger size's"
        spot.warn(f"MergeSimilarBets is read so: {reading}", place)


def _cap_and_rake(spot: Translation, settings: _Settings) -> None:
    if settings.is_on("CapEnabled"):
        _, cap, place = settings.take("Cap")
        if cap:
            spot.set("max_bets", cap, place)
        reading = f"at most {cap} bets and raises a street" if cap else "no cap, as none is given"
        spot.warn(f"CapEnabled is read as {reading}", settings.take("CapEnabled").place)
    if settings.is_on("Rake.Enabled"):
        place = settings.take("Rake.Enabled").place
        if (fraction := settings.number("Rake.Fraction")) is None:
            raise spot.error("Rake.Enabled needs a Rake.Fraction", place)
        spot.set("rake.rate", chips_text(fraction), settings.take("Rake.Fraction").place)
        if (cap_chips := settings.number("Rake.Cap")) is not None:
            spot.set("rake.cap", chips_text(cap_chips), settings.take("Rake.Cap").place)


def _lines(spot: Translation, setting: _Setting, ours: str) -> None:
    """Such as `Check, Bet 50, Call`, where an amount may be left out."""
    histories = []
    for line in filter(str.strip, re.split(r"[\n;|]", setting.value)):
        steps = []
        for step in line.split(","):
            match = re.fullmatch(r"\s*([a-z]+)\s*([\d.]*)\s*", step.lower())
            if not match or match[1] not in ACTIONS:
                cause = f"cannot read {excerpt(step.strip())} in {setting.key}"
                raise spot.error(cause, setting.place)
            steps.append(ACTIONS[match[1]] + match[2])
        histories.append("-".join(steps))
    if histories:
        spot.set(ours, histories, setting.place)
        reading = f"{', '.join(histories[:5])}, with amounts as totals for the street"
        spot.warn(f"{setting.key} is read as {reading}", setting.place)
