// The strategy of any game that is not poker.

import { fill, html, panel, place } from "./dom.js";
import { percent } from "./format.js";
import { ask, complain } from "./server.js";
import { sortableTable } from "./table.js";

const action = (own) =>
  html(
    "span",
    { class: own.probability < 5e-4 ? "played quiet" : "played" },
    html("meter", { value: own.probability }),
    `${own.label || own.action} `,
    html("b", {}, percent(own.probability)),
  );

const COLUMNS = [
  { title: "Player", kind: "key", show: (row) => String(row.player) },
  { title: "Infoset", kind: "key", show: (row) => String(row.infoset) },
  { title: "Label", kind: "words", show: (row) => row.label },
  {
    title: "Actions",
    kind: "words",
    show: (row) => [row.actions.map(action), row.more > 0 && `and ${row.more} less likely`],
  },
];

export async function infosetTable() {
  const content = html("div");
  const oninput = () => turnTo(0).catch(complain);
  const hint = "Search labels and actions";
  const input = html("input", { type: "search", placeholder: hint, "aria-label": hint, oninput });

  async function turnTo(start) {
    const search = input.value;
    const { count, page, infosets } = await ask("infosets", { run: place().run, search, start });
    if (search !== input.value) return;
    const turn = (text, to) =>
      to >= 0 && to < count && html("button", { onclick: () => turnTo(to).catch(complain) }, text);
    const shown = count ? `${start + 1} to ${start + infosets.length} of ${count}` : "None found";
    const paging = [turn("Earlier", start - page), shown, turn("Later", start + page)];
    fill(content, sortableTable(COLUMNS, infosets), html("p", { class: "controls" }, paging));
  }

  await turnTo(0);
  return panel("Infosets", { id: "infosets" }, input, content);
}
