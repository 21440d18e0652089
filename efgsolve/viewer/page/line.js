// The line of play, and the picker for cards that are due.

import { addressWith, html, link, panel, place } from "./dom.js";
import { actionName, cards, splitCards } from "./format.js";

// The longest line that leads through the present node, so that a step back can be taken again.
let longest = { run: null, line: [] };

const stepKey = (step) => `${step.kind} ${step.history} ${step.cards ?? ""}`;

function lineThrough(node) {
  const isPart =
    longest.run === place().run &&
    node.line.every((step, k) => stepKey(step) === stepKey(longest.line[k] ?? {}));
  if (!isPart) longest = { run: place().run, line: node.line };
  return longest.line;
}

export function lineOfPlay(node) {
  const line = lineThrough(node);
  const boardUpTo = (end) => line.slice(0, end).map((step) => step.cards ?? "").join("");
  const to = (history, board = boardUpTo(line.length)) => ({ history, board, player: null });
  // What follows a deal on the way to this node: each later deal as history:cards, and then the node.
  const after = (k) => {
    const deals = node.line.slice(k + 1).filter((step) => step.cards);
    return [...deals.map((step) => `${step.history}:${step.cards}`), node.history].join(",");
  };

  function stepElement(step, k) {
    const isHere = k === node.line.length - 1;
    const properties = { class: "step", "aria-current": isHere ? "step" : null };
    if (step.kind === "deal") {
      const title = link({ ...to(step.history, boardUpTo(k)), later: k < node.line.length - 1 && after(k) }, { class: "title" }, step.cards ? "Change" : "Deal");
      return html("li", properties, title, step.cards ? cards(step.cards) : html("span", {}, "?"));
    }
    const name = node.names[step.player - 1];
    const what = { decision: name, fold: `${name} folded`, showdown: "Showdown" }[step.kind];
    const pot = html("small", {}, `pot ${step.pot}`);
    const actions = step.actions.map((own) =>
      link(
        to(own.history),
        { class: own.taken ? "action taken" : "action", "data-history": own.history },
        actionName(own.action, step.bet_shares),
      ),
    );
    return html("li", properties, link(to(step.history), { class: "title" }, what, " ", pot), actions);
  }

  const own = node.own_board && html("li", { class: "step" }, html("span", { class: "title" }, "Board"), cards(node.own_board));
  return html("nav", { "aria-label": "line of play" }, html("ol", { class: "line" }, own, line.map(stepElement)));
}

export const dealtInPlay = (node) => node.board.slice(node.own_board.length);

// The line that was in view goes on after a changed card, until one of its own cards is taken.
export function goingOn(history, board) {
  for (const step of place().later?.split(",") ?? []) {
    const [reached, dealt = ""] = step.split(":");
    history = reached;
    if (splitCards(dealt).some((card) => splitCards(board).includes(card))) break;
    board += dealt;
  }
  return { history, board };
}

export function cardPicker(node) {
  const picked = new Set();

  function pick(card, button) {
    if (!picked.delete(card)) picked.add(card);
    button.setAttribute("aria-pressed", picked.has(card));
    if (picked.size === node.cards_due) {
      location.hash = addressWith(goingOn(node.history, dealtInPlay(node) + [...picked].join("")));
    }
  }

  const button = (card) =>
    html(
      "button",
      {
        "data-card": card,
        "aria-pressed": false,
        disabled: splitCards(node.board).includes(card) ? "" : null,
        onclick: (event) => pick(card, event.currentTarget),
      },
      cards(card),
    );
  const bySuit = [..."shdc"].map((suit) =>
    html("div", {}, node.deck.filter((card) => card[1] === suit).reverse().map(button)),
  );
  const title = node.cards_due === 1 ? "Pick the next card" : `Pick ${node.cards_due} cards`;
  return panel(title, {}, html("div", { class: "picker" }, bySuit));
}
