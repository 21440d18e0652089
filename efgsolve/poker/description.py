"""A poker game in a few lines, from the tree that was built, so that a misreading shows."""

from collections.abc import Iterator, Sequence

from efgsolve.core.numerals import figure_text
from efgsolve.poker.cards.deck import cards_text
from efgsolve.poker.rules.betting import BettingNode, BettingTree
from efgsolve.poker.rules.history import after, chips_text, tidy
from efgsolve.poker.rules.model import Buckets, Range, Rules
from efgsolve.poker.rules.payoffs import equities_before
from efgsolve.poker.rules.situation import street_of

MOST_SIZES = 8
MOST_ROUNDS = 8
MOST_AMOUNTS = 10


def described(rules: Rules, tree: BettingTree, names: Sequence[str]) -> Iterator[str]:
    yield _stakes(rules)
    if rules.ranges:
        yield "; ".join(map(_combinations, names, rules.ranges))
    for round_ in range(min(tree.last_choice + 1 if not rules.board else 3, MOST_ROUNDS)):
        if nodes := [node for node in tree.nodes if node.round == round_ and node.actions]:
            title = street_of(rules, round_) if rules.board else f"round {round_ + 1}"
            are_named = rules.rounds[round_].named_raises
            sizes = _named_sizes(tree, names) if are_named else _sizes(nodes, names)
            yield f"{title}: {'; '.join(sizes) or 'no bet or raise'}"
    if isinstance(buckets := rules.abstraction, Buckets) and rules.forgets:
        textures = buckets.textures or [1] * len(buckets.counts)
        signals = (
            f"{own:,} x {count:,}" for own, count in zip(textures, buckets.counts, strict=True)
        )
        yield f"earlier signals are forgotten; textures x buckets by round: {', '.join(signals)}"
    if rules.rake:
        cap = "" if rules.rake.cap is None else f", at most {chips_text(rules.rake.cap)}"
        preflop = "none before the flop" if rules.rake.needs_board else "before the flop too"
        yield f"rake {100 * rules.rake.rate:g}%{cap}" + f"; {preflop}" * (not rules.board)
    if icm := rules.icm:
        chips = f"the players begin with {_listed_amounts(icm.stacks)}"
        chips += f", and the others end with {_listed_amounts(icm.others)}" * bool(icm.others)
        yield f"payoffs are shares of the prizes {_listed_amounts(icm.prizes)}; {chips}"
        yield f"prize equities before the hand: {_listed_amounts(equities_before(rules), 6)}"
    counts = {"added": rules.add, "removed": rules.remove, "locked": rules.locks}
    if edits := [f"{len(own):,} {what}" for what, own in counts.items() if own]:
        yield f"lines: {', '.join(edits)}"


def _stakes(rules: Rules) -> str:
    stacks = [stack - rules.ante for stack in rules.stacks or ()]
    if rules.is_spot:
        amounts = f"pot {_amounts([2 * rules.ante])}, stack {_amounts(stacks)}"
        return f"board {cards_text(rules.board)}, {amounts}"
    parts = [f"{len(rules.deck)} cards, {rules.hole_cards} for each player"]
    antes = [ante - (rules.dead or 0) / 2 for ante in rules.antes or [rules.ante]]
    parts += [f"antes {_amounts(antes)}"] * any(antes)
    parts += [f"blinds {_amounts(rules.blinds)}"] * any(rules.blinds)
    parts += [f"{_amounts([rules.dead or 0])} dead"] * bool(rules.dead)
    parts += [f"stack {_amounts(stacks)}" + " after the antes" * any(antes)] * bool(stacks)
    return "; ".join(parts)


def _amounts(amounts: tuple[float, ...] | list[float]) -> str:
    return " and ".join(dict.fromkeys(chips_text(tidy(amount)) for amount in amounts))


def _listed_amounts(amounts: Sequence[float], digits: int = 13) -> str:
    texts = [chips_text(float(f"{amount:.{digits}g}")) for amount in amounts[:MOST_AMOUNTS]]
    return ", ".join(texts + ["..."] * (len(amounts) > MOST_AMOUNTS))


def _combinations(name: str, held: Range) -> str:
    weight = sum(weight for _, weight in held)
    weighed = f", {figure_text(weight, 4)} by weight" * (weight != len(held))
    return f"{name} has {len(held):,} combination{'s' * (len(held) > 1)}{weighed}"


def _sizes(nodes: list[BettingNode], names: Sequence[str]) -> Iterator[str]:
    """Each player's first bets in a round, and its raises of the smallest bet."""
    for letter in "br":
        for player, name in enumerate(names):
            able = (n for n in nodes if n.player == player and n.actions[-1][0] == letter)
            if node := min(able, key=lambda own: own.menu.facing, default=None):
                faced = f"a bet of {chips_text(node.menu.facing)}"
                verb = f"raises {faced} to" if letter == "r" else "bets"
                pot = f" into {chips_text(node.pot)}" * (letter == "b")
                yield f"{name} {verb} {_listed(node)}{pot}"


def _named_sizes(tree: BettingTree, names: Sequence[str]) -> Iterator[str]:
    """The first round's raises along the smallest sizes: from the start, and after a limp."""
    root = tree.nodes[0]
    limps = [child for own, child in zip(root.actions, root.children, strict=True) if own in "xc"]
    for index in 0, *limps:
        while not (node := tree.nodes[index]).round:
            if not (sized := [action for action in node.actions if action[1:]]):
                break
            yield f"{after(tree.history(index))}, {names[node.player]} goes to {_listed(node)}"
            index = node.children[node.actions.index(sized[0])]


def _listed(node: BettingNode) -> str:
    shares, texts = node.menu.bet_shares(), []
    for action in (action for action in node.actions if action[1:]):
        remarks = [f"{shares[action]:.0%}"] if action in shares else []
        remarks += ["all-in"] * (float(action[1:]) == node.menu.all_in)
        texts.append(action[1:] + f" ({', '.join(remarks)})" * bool(remarks))
    return ", ".join(texts if len(texts) <= MOST_SIZES else [*texts[:2], "...", texts[-1]])
