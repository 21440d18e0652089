// Two runs at one node, and where they differ.

import { addressWith, facts, html, link, panel } from "./dom.js";
import { actionName, bar, blend, chips, percent } from "./format.js";
import { plainGrid, strategyPainter } from "./grid.js";

const SHADES = [
  [250, 251, 252],
  [240, 190, 120],
  [200, 70, 50],
];

// In an address, the folder's own run is a dot.
export const runName = (name) => (name === "." ? "" : name);

const titleOf = (name, overview) => name || overview.folder;
const signed = (share) => `${share < 0 ? "−" : "+"}${Math.abs(100 * share).toFixed(0)}`;

export function versusChoice(overview, run, versus) {
  const others = overview.runs.filter((name) => name !== run);
  if (!others.length) return null;
  const option = (value, text) => html("option", { value, selected: value === (versus ?? "") ? "" : null }, text);
  const onchange = (event) => (location.hash = addressWith({ versus: event.target.value }));
  const options = [option("", "no other run"), others.map((name) => option(name || ".", titleOf(name, overview)))];
  return html("label", {}, "Beside ", html("select", { id: "versus", onchange }, options));
}

// An action that one run lacks is never taken there.
function changes(first, second, row, column) {
  const share = (node, action) => node.grid[row][column].strategy[node.actions.indexOf(action)] ?? 0;
  const actions = [...new Set([...first.actions, ...second.actions])];
  return actions.map((action) => [action, share(first, action) - share(second, action)]);
}

function differencePainter(first, second) {
  const acts = Object.keys(first.frequencies).length > 0;
  return (cell, row, column) => {
    const other = second.grid[row][column];
    if (acts && !(cell.fill && other.fill)) return ["–"];
    const listed = acts ? changes(first, second, row, column) : [["", cell.fill - other.fill]];
    const moved = listed.reduce((sum, [, change]) => sum + Math.abs(change), 0) / (acts ? 2 : 1);
    const [action, change] = listed.reduce((most, own) => (own[1] > most[1] ? own : most));
    const text = moved < 0.005 ? "=" : `${action.slice(0, 1)} ${signed(change)}`;
    return [text, bar([1], [blend(SHADES, 2 * Math.min(moved, 1))], { class: "bar paint" })];
  };
}

function totals(node, shown) {
  const shares = Object.entries(node.frequencies).map(([action, share]) => [actionName(action), shown(action, share)]);
  return facts(shares);
}

export function sideBySide(first, second, names, overview) {
  if (first.grid.length !== second.grid.length || first.player !== second.player) {
    throw new Error("these runs have other cards, or another player here, and cannot be compared");
  }
  const side = (node, k) =>
    panel(
      link({ run: names[k], versus: null }, {}, titleOf(names[k], overview)),
      { "data-side": k + 1 },
      plainGrid(node, strategyPainter(node)),
      totals(node, (_, share) => percent(share)),
      facts([["EV", chips(node.ev, node.pot * node.chip_worth)], ["Equity", percent(node.equity)], ["Pot", String(node.pot)]]),
      node.off_tree && facts([["Off the tree", node.off_tree]]),
    );
  const difference = panel(
    "The first, less the second",
    { id: "difference" },
    plainGrid(first, differencePainter(first, second)),
    totals(first, (action, share) => `${signed(share - (second.frequencies[action] ?? 0))} points`),
    facts([first.ev !== null && second.ev !== null && ["EV", chips(first.ev - second.ev, first.pot * first.chip_worth)]]),
    html("p", { class: "quiet" }, "A cell names the action that gains most, in points. It is darker the more the play differs."),
  );
  return html("div", { class: "columns" }, [first, second].map(side), difference);
}
