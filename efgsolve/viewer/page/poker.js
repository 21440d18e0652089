// One node of a poker run.

import { choices, facts, fill, html, link, panel, place } from "./dom.js";
import { actionColours, actionName, bar, cards, chips, percent, rarity, significant, swatch } from "./format.js";
import { handGrid } from "./grid.js";
import { cardPicker, dealtInPlay, goingOn, lineOfPlay } from "./line.js";
import { ask, complain } from "./server.js";
import { reportColumns, sortableTable } from "./table.js";
import { trainer } from "./trainer.js";
import { runName, sideBySide, versusChoice } from "./versus.js";
import { lockForm, sizeForm } from "./what_if.js";

const MODES = [
  ["strategy", "Strategy"],
  ["ev", "EV"],
  ["equity", "Equity"],
  ["reach", "Reach"],
];

const CARDS = [
  ["buckets", "Buckets"],
  ["real", "Real cards"],
];

function totals(node, offTree) {
  const colours = actionColours(node.actions);
  const shares = node.actions.map((action) => node.frequencies[action]);
  const actions = node.next.map((next, k) =>
    link(
      { history: next.history, player: null },
      { class: "total", "data-action": node.actions[k] },
      html("span", {}, swatch(colours[k]), actionName(node.actions[k], node.bet_shares)),
      html("b", {}, shares[k] === undefined ? "" : percent(shares[k])),
    ),
  );
  const name = node.names[node.player - 1];
  const turn = node.kind === "decision" ? `${node.names[node.actor - 1]} to act` : null;
  const ending = { deal: "Before the deal", fold: "After the fold", showdown: "Showdown" };
  return panel(
    turn ?? ending[node.kind],
    { id: "totals" },
    actions.length > 0 && html("div", { class: "totals" }, actions),
    shares.some((share) => share) && bar(shares, colours),
    node.kind === "decision" && node.takes_sizes && sizeForm(node, offTree),
    facts([
      node.abstracted && node.board && ["Cards", node.real_cards ? "real" : "buckets"],
      node.off_tree && ["Off the tree", node.off_tree],
      ["Range", `${name}, ${significant(node.hands.reduce((sum, hand) => sum + hand.reach, 0), 4)} combos`],
      ["Equity", percent(node.equity) + (node.equity_sampled ? " (sampled)" : "")],
      ["EV", chips(node.ev, node.pot * node.chip_worth)],
      node.own_chips !== null && ["Pot share", chips(node.pot_share, node.pot)],
      ["Pot", String(node.pot)],
      ["Reached", rarity(node.probability)],
    ]),
    node.notes.map((note) => html("p", { class: "note" }, `${note[0].toUpperCase()}${note.slice(1)}.`)),
  );
}

function categories(node) {
  const key = { title: "Category", kind: "key", value: (row) => row.category };
  const table = sortableTable([key, ...reportColumns(node.categories)], node.categories);
  return panel("Kinds of hand", { id: "categories" }, table);
}

function nextCards(node, where) {
  const content = html("div");
  const to = (card) => link(goingOn(node.history, dealtInPlay(node) + card), {}, cards(card));
  const key = {
    title: "Card",
    kind: "key",
    value: (row) => node.deck.indexOf(row.card),
    show: (row) => (row.card ? to(row.card) : "Mean"),
  };

  async function load() {
    fill(content, html("progress"));
    const asked = { ...where, board: dealtInPlay(node), player: node.player };
    const { rows, mean, notes } = await ask("cards", asked);
    const remarks = notes.map((note) => html("p", { class: "quiet" }, note));
    fill(content, remarks, sortableTable([key, ...reportColumns(rows)], rows, [mean]));
  }

  const onclick = () => load().catch(complain);
  if (node.is_kept && !node.off_tree && where.cards !== "real") onclick();
  else fill(content, html("button", { onclick }, "Go through every card, which may solve the street again"));
  return panel(`${node.names[node.player - 1]} on each next card`, { id: "cards" }, content);
}

function copyable(title, id, text) {
  const area = html("textarea", { id, readonly: "", rows: 5, "aria-label": title }, text);
  const onclick = async (event) => {
    area.select();
    const copied = await navigator.clipboard.writeText(text).then(() => true, () => false);
    fill(event.target, copied ? "Copied" : "Press Ctrl-C");
  };
  return html("div", { class: "copy" }, html("h3", {}, title, html("button", { onclick }, "Copy")), area);
}

export async function pokerNode(overview) {
  const { run = "", history, board, player, show, off_tree, cards: sight, train, versus } = place();
  const where = { run, history, board, player, off_tree, cards: sight };
  const node = await ask("node", where);
  if (train) return trainer(node, where);
  const mode = MODES.some(([name]) => name === show) ? show : "strategy";
  const players = node.names.map((name, k) => [String(k + 1), name]);
  const tools = [
    choices("whose hands", "player", players, String(node.player)),
    node.abstracted && node.board && choices("what the players see", "cards", CARDS, sight ?? "buckets"),
    versusChoice(overview, run, versus),
  ];
  const marks = { id: "node", "data-history": node.history, "data-board": node.board, "data-player": node.player };
  if (versus) {
    const other = await ask("node", { ...where, run: runName(versus) });
    const both = sideBySide(node, other, [run, runName(versus)], overview);
    return html("div", marks, lineOfPlay(node), html("div", { class: "controls" }, tools), node.cards_due > 0 && cardPicker(node), both);
  }
  const [grid, combinations] = handGrid(node, mode);
  const seats = players.map(([seat, name]) => link({ train: seat }, { "data-train": seat }, name));
  const training = node.actions.length > 0 && html("span", {}, "Train as ", seats[0], " or ", seats[1]);
  const controls = [tools[0], choices("what the grid shows", "show", MODES, mode), tools.slice(1), training];
  const texts = [
    copyable(`${node.names[node.player - 1]}'s range here`, "range", node.range),
    node.lock && copyable("Lock this node", "lock", node.lock),
  ];
  return html(
    "div",
    marks,
    lineOfPlay(node),
    html(
      "div",
      { class: "desk" },
      html("div", { class: "first" }, node.cards_due > 0 && cardPicker(node), totals(node, off_tree)),
      html("section", { class: "panel hands" }, html("div", { class: "controls" }, controls), grid),
      combinations,
    ),
    node.lock && lockForm(node, where),
    node.one_card_due && nextCards(node, where),
    node.categories.length > 0 && categories(node),
    panel("As text", {}, html("div", { class: "columns" }, texts)),
  );
}
