// A folder of many runs: a batch, or a comparison.

import { exploitability, scopeOf } from "./certificate.js";
import { curves, lineSample } from "./curve.js";
import { addressWith, choices, html, link, panel, place } from "./dom.js";
import { cards, significant, splitCards } from "./format.js";
import { ask } from "./server.js";
import { figure, reportColumns, sortableTable } from "./table.js";

const RANKS = "23456789TJQKA";

const boardOrder = (board) =>
  splitCards(board ?? "").map(([rank]) => RANKS.indexOf(rank) + 10).join(" ");

function keyColumns(rows, by, history) {
  const to = (row, content) => (row.run ? link({ run: row.run, history, by: null }, {}, content) : content);
  const settings = Object.keys(rows[0].settings).map((key) => ({
    title: key,
    kind: "key",
    value: (row) => row.settings[key],
    show: (row) => to(row, row.settings?.[key] ?? "Mean"),
  }));
  if (by === "texture") {
    return [...settings, { title: "Texture", kind: "key", value: (row) => row.texture ?? "Mean" }];
  }
  const board = {
    title: "Board",
    kind: "key",
    value: (row) => boardOrder(row.board),
    show: (row) => to(row, row.board ? cards(row.board) : "Mean"),
  };
  return rows[0].board ? [...settings, board] : settings;
}

// Those that some run has.
function stakeColumns(stakes, keys) {
  const column = (key) => ({
    title: key[0].toUpperCase() + key.slice(1),
    kind: key === "board" ? "key" : null,
    value: (row) => (key === "board" ? boardOrder(stakes[row.run]?.board) : stakes[row.run]?.[key]),
    show: (row) => (key === "board" ? cards(stakes[row.run]?.board ?? "") : String(stakes[row.run]?.[key] ?? "")),
  });
  return keys.filter((key) => Object.values(stakes).some((own) => own[key])).map(column);
}

export async function batchTable(overview) {
  const { by = "board", history, player } = place();
  const report = await ask("batch", { by, history, player });
  const rows = report.features ?? report.rows;
  const inFigures = (digits) => (number) => significant(number, digits);
  const columns = [
    ...keyColumns(rows, by, history),
    ...(by === "board" ? stakeColumns(await ask("stakes"), [...(rows[0].board ? [] : ["board"]), "pot", "stack"]) : []),
    ...(report.player ? reportColumns(rows, report.mean.bet_shares) : [figure("Value", "value", inFigures(6))]),
    ...(by === "board" ? [figure("Gap", "gap", inFigures(2))] : []),
  ];
  const input = html("input", { value: history ?? "", placeholder: "such as x", size: 12, id: "history" });
  const onsubmit = (event) => {
    event.preventDefault();
    location.hash = addressWith({ history: input.value.trim(), player: null });
  };
  const names = report.player_name?.endsWith("P") ? ["OOP", "IP"] : ["Player 1", "Player 2"];
  const controls = report.player && [
    choices("whose hands", "player", names.map((name, k) => [String(k + 1), name]), String(report.player)),
    report.rows[0].texture && choices("rows", "by", [["board", "Boards"], ["texture", "Textures"]], by),
    html("form", { onsubmit }, html("label", {}, "After ", input), " ", html("button", {}, "Show")),
  ];
  const content = panel(
    `${overview.runs.length} runs`,
    { id: "batch" },
    html("div", { class: "controls" }, controls),
    report.notes.map((note) => html("p", { class: "note" }, note)),
    sortableTable(columns, rows, [...(report.means ?? []), report.mean]),
  );
  return { title: report.game, content };
}

export async function comparison(overview) {
  const damaged = (run) => (error) => ({ run, curve: [], summary: { status: error.message } });
  const states = await Promise.all(overview.runs.map((run) => ask("state", { run }).catch(damaged(run))));
  const rows = states.map((state, k) => ({ ...state.curve.at(-1), ...state.summary, ...state, k }));
  const columns = [
    {
      title: "Run",
      kind: "key",
      value: (row) => row.run,
      show: (row) => [lineSample(row.k), link({ run: row.run }, {}, row.run)],
    },
    ...stakeColumns(await ask("stakes"), ["board", "pot", "stack"]),
    { title: "Status", kind: "key", value: (row) => (row.solving ? "solving" : (row.status ?? "stopped")) },
    figure("Matvecs", "matvecs", (count) => count ?? "–"),
    figure("Seconds", "seconds", (seconds) => significant(seconds)),
    figure("Value", "value", (value) => significant(value, 6)),
    figure("Gap", "gap", (gap) => significant(gap)),
    figure("Exploitability", "exploitability", (_, row) => exploitability(row)),
  ];
  const scopes = new Set(rows.map(scopeOf).filter(Boolean));
  const games = new Set(rows.map((row) => row.game).filter(Boolean));
  const content = panel(
    "Gap curves",
    { id: "comparison" },
    html("div", { class: "columns" }, curves(states, "matvecs"), curves(states, "seconds")),
    sortableTable(columns, rows),
    rows.some((row) => row.estimated) &&
      html("p", { class: "note" }, "Runs with no value have estimates, which are with real cards."),
    [...scopes].map((scope) => html("p", { class: "note" }, `Exact figures hold only ${scope}.`)),
  );
  const title = games.size === 1 ? [...games][0] : overview.folder;
  return { title, content, isGrowing: states.some((state) => state.solving) };
}
