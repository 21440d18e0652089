// The grid of hands, and the combinations of the cell under the pointer or the focus.

import { fill, html, panel } from "./dom.js";
import { actionColours, actionName, bar, blend, cards, chips, percent, rarity, swatch } from "./format.js";

const LEAST_FILL = 0.005;
const SHADES = [
  [246, 249, 252],
  [158, 202, 225],
  [66, 146, 198],
];
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

let chosenLabel = null;

// Against the fullest cell, so that a line that is seldom played can still be read.
function withHeights(grid) {
  const fullest = Math.max(...grid.flat().map((cell) => cell.fill));
  const height = (cell) => (fullest ? cell.fill / fullest : Number(cell.hands.length > 0));
  return grid.map((row) => row.map((cell) => ({ ...cell, height: height(cell) })));
}

// For a cell, its text and what fills it.
function painter(node, mode) {
  const colours = actionColours(node.actions);
  const rising = (cell, ...parts) =>
    bar(...parts, { class: "bar paint", style: { height: `${100 * Math.max(cell.height, 0.08)}%` } });
  if (mode === "strategy" && node.actor === node.player && node.kind === "decision") {
    return (cell) => {
      if (!cell.fill) return ["–"];
      const most = cell.strategy.indexOf(Math.max(...cell.strategy));
      const text = `${node.actions[most][0]} ${percent(cell.strategy[most], 0)}`;
      return [text, rising(cell, cell.strategy, colours)];
    };
  }
  if (mode === "strategy" || mode === "reach") {
    return (cell) => [rarity(cell.fill, 0), rising(cell, [1], [blend(SHADES, 1)])];
  }
  const held = node.grid.flat().filter((cell) => cell.height >= LEAST_FILL && cell[mode] !== null);
  const figures = mode === "ev" ? held.map((cell) => cell.ev) : [0, 1];
  const [least, most] = [Math.min(...figures), Math.max(...figures)];
  return (cell) => {
    if (cell[mode] === null) return ["–"];
    const shade = blend(SHADES, (2 * (cell[mode] - least)) / (most - least || 1));
    const text = mode === "ev" ? chips(cell.ev, node.pot * node.chip_worth, 2) : percent(cell.equity, 0);
    return [text, bar([1], [shade], { class: "bar paint" })];
  };
}

export const strategyPainter = (node) => painter(node, "strategy");

const cellContent = (cell, [text, colouring] = []) => [
  colouring,
  html("b", {}, cell.label),
  html("span", { class: "figure" }, text),
];

// One that is only looked at. `paint` also gets a cell's row and column.
export function plainGrid(node, paint) {
  const element = (cell, row, column) => {
    const isHeld = cell.height >= LEAST_FILL;
    const properties = { role: "gridcell", class: isHeld ? "cell" : "cell absent", "data-cell": cell.label };
    return html("div", properties, cellContent(cell, isHeld ? paint(cell, row, column) : []));
  };
  const rows = withHeights(node.grid).map((cells, row) =>
    html("div", { role: "row" }, cells.map((cell, column) => element(cell, row, column))),
  );
  return html("div", { class: "grid small", role: "grid", "aria-label": "hands" }, rows);
}

function combinations(node, cell) {
  const actions = Object.keys(node.frequencies);
  const colours = actionColours(actions);
  const inChips = (amount) => chips(amount, node.pot * node.chip_worth);
  const withMargin = (hand, action) =>
    [inChips(hand.action_ev[action]), hand.action_ev_margin && html("small", {}, `± ${inChips(hand.action_ev_margin[action])}`)];
  const row = (hand) =>
    html(
      "tr",
      { "data-hand": hand.hand, class: hand.off_path ? "quiet" : null },
      html("td", { class: "key" }, cards(hand.hand), html("small", {}, hand.category)),
      [rarity(hand.reach, 0), percent(hand.equity), inChips(hand.ev)].map((t) => html("td", {}, t)),
      actions.map((action) =>
        html("td", {}, percent(hand.strategy[action]), html("small", {}, withMargin(hand, action))),
      ),
    );
  if (!cell.hands.length) return html("p", { class: "quiet" }, "Not in this range.");
  const byAction = actions.map((action, k) => [
    [swatch(colours[k]), actionName(action, node.bet_shares)],
    html("small", {}, "and its EV"),
  ]);
  const titles = ["Hand", "Reach", "Equity", "EV", ...byAction];
  const head = html("tr", {}, titles.map((title, k) => html("th", { class: k ? null : "key" }, title)));
  const body = html("tbody", {}, cell.hands.map((index) => row(node.hands[index])));
  return html("div", { class: "scrolls", tabindex: 0 }, html("table", {}, html("thead", {}, head), body));
}

export function handGrid(fields, mode) {
  const node = { ...fields, grid: withHeights(fields.grid) };
  const paint = painter(node, mode);
  const detail = html("div", { id: "combinations" });

  function choose(cell, element) {
    chosenLabel = cell.label;
    elements.flat().forEach((each) => (each.tabIndex = each === element ? 0 : -1));
    fill(detail, panel(cell.label, {}, combinations(node, cell)));
  }

  function cellElement(cell, row, column) {
    const isHeld = cell.height >= LEAST_FILL;
    const onChoice = () => choose(cell, element);
    const onkeydown = (event) => {
      const [down, across] = STEPS[event.key] ?? [];
      if (down === undefined || event.altKey) return;
      event.preventDefault();
      elements[row + down]?.[column + across]?.focus();
    };
    const properties = { role: "gridcell", class: isHeld ? "cell" : "cell absent", onkeydown };
    const element = html(
      "div",
      { ...properties, "data-key": `cell ${cell.label}`, onmouseenter: onChoice, onfocus: onChoice },
      cellContent(cell, isHeld ? paint(cell) : []),
    );
    return element;
  }

  const elements = node.grid.map((cells, row) => cells.map((cell, k) => cellElement(cell, row, k)));
  const cells = node.grid.flat();
  const kept = cells.findIndex((cell) => cell.label === chosenLabel && cell.hands.length);
  const first = kept >= 0 ? kept : Math.max(cells.findIndex((cell) => cell.height >= LEAST_FILL), 0);
  choose(cells[first], elements.flat()[first]);
  const rows = elements.map((row) => html("div", { role: "row" }, row));
  const style = { maxWidth: `${6 * node.grid[0].length}rem` };
  return [html("div", { class: "grid", role: "grid", "aria-label": "hands", style }, rows), detail];
}
