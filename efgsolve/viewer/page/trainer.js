// The user plays hands against the strategy, and sees after each choice what it lost.

import { facts, fill, html, link, panel, place } from "./dom.js";
import { actionColours, actionName, cards, chips, percent, swatch } from "./format.js";
import { ask, complain } from "./server.js";

const WORST_SHOWN = 5;

// It lasts until the page is reloaded, or another run is trained on.
let tally = { run: null };

const scaleOf = (turn) => turn.pot * turn.chip_worth;
const isKnown = (value) => value !== null;

function judged(turn, action) {
  const values = Object.values(turn.hand.action_ev);
  const loss = values.every(isKnown) ? Math.max(...values) - turn.hand.action_ev[action] : null;
  return { turn, action, loss };
}

function verdict({ turn, action, loss }) {
  const colours = actionColours(turn.actions);
  const margins = turn.hand.action_ev_margin;
  const row = (own, k) =>
    html(
      "tr",
      { class: own === action ? "chosen" : null, "data-action": own },
      html("td", { class: "key" }, swatch(colours[k]), actionName(own, turn.bet_shares)),
      html("td", {}, percent(turn.hand.strategy[own])),
      html("td", {}, chips(turn.hand.action_ev[own], scaleOf(turn)), margins && ` ± ${chips(margins[own], scaleOf(turn))}`),
    );
  const head = ["Action", "Frequency", "EV"].map((title, k) => html("th", { class: k ? null : "key" }, title));
  const lost = loss === null ? "This node has no EVs." : `That lost ${chips(loss, scaleOf(turn))}.`;
  return html(
    "div",
    { class: "verdict", "data-loss": loss },
    html("p", {}, cards(turn.board), ` You chose: ${actionName(action, turn.bet_shares)}. `, html("b", {}, lost)),
    html("table", {}, html("thead", {}, html("tr", {}, head)), html("tbody", {}, turn.actions.map(row))),
    turn.off_tree && html("p", { class: "quiet" }, `A size on the way is off the tree, and is answered by ${turn.off_tree}.`),
  );
}

function tallyPanel(ownBoard) {
  const lost = tally.decisions.reduce((sum, own) => sum + (own.loss ?? 0), 0);
  const pot = tally.decisions[0] && scaleOf(tally.decisions[0].turn);
  const worst = tally.decisions.filter((own) => own.loss > 0).toSorted((a, b) => b.loss - a.loss);
  const item = ({ turn, action, loss }) => {
    const node = { history: turn.history, board: turn.board.slice(ownBoard.length), train: null };
    const words = [cards(turn.hand.hand), ` ${actionName(action)} after ${turn.history || "the deal"}`];
    return html("li", {}, link(node, {}, words), `: ${chips(loss, scaleOf(turn))}`);
  };
  return panel(
    "Tally",
    { id: "tally" },
    facts([
      ["Hands", String(tally.hands)],
      ["Decisions", String(tally.decisions.length)],
      ["Loss per hand", tally.hands ? chips(lost / tally.hands, pot) : "–"],
    ]),
    worst.length > 0 && [html("h3", {}, "Worst decisions"), html("ol", {}, worst.slice(0, WORST_SHOWN).map(item))],
  );
}

export function trainer(node, where) {
  const seat = Number(place().train);
  if (tally.run !== where.run) tally = { run: where.run, hands: 0, decisions: [] };
  const [table, score] = [html("div"), html("div")];

  async function advance(hand, history) {
    fill(table, table.firstChild, html("progress"));
    const turn = await ask("turn", { ...where, history, board: hand.board, hands: hand.hands.join(","), player: seat });
    const name = node.names[2 - seat];
    hand.log.push(...turn.moves.map((own) => html("p", {}, `${name}: ${actionName(own.action, own.bet_shares)}`)));
    draw(hand, turn);
  }

  function choose(hand, turn, action) {
    if (!hand.isCounted) tally.hands += 1;
    hand.isCounted = true;
    tally.decisions.push(judged(turn, action));
    hand.log.push(verdict(tally.decisions.at(-1)));
    advance(hand, `${turn.history}-${action}`).catch(complain);
  }

  function draw(hand, turn) {
    const button = (action) =>
      html("button", { "data-choice": action, onclick: () => choose(hand, turn, action) }, actionName(action, turn.bet_shares));
    const ending = turn.won !== undefined && [
      `You ${turn.won < 0 ? "lose" : "win"} ${chips(Math.abs(turn.won), scaleOf(turn))}.`,
      html("span", { id: "outcome" }, `${node.names[2 - seat]} had `, cards(hand.hands[2 - seat])),
      html("button", { id: "next-hand", onclick: () => deal().catch(complain) }, "Next hand"),
    ];
    const seen = [["Your hand", cards(hand.hands[seat - 1])], turn.board && ["Board", cards(turn.board)], ["Pot", String(turn.pot)]];
    const controls = html("div", { class: "controls" }, ending || turn.actions.map(button));
    fill(table, facts(seen), html("div", { class: "log" }, hand.log), controls);
    fill(score, tallyPanel(node.own_board));
    if (table.isConnected) controls.querySelector("button").focus({ preventScroll: true });
  }

  async function deal() {
    await advance({ ...(await ask("deal", where)), log: [] }, node.history);
  }

  deal().catch(complain);
  const title = `Playing as ${node.names[seat - 1]}, from ${node.history || "the start"}`;
  const leave = link({ train: null }, { class: "leave" }, "Back to the strategy");
  return html("div", { class: "columns" }, panel(title, { id: "trainer" }, table, leave), score);
}
