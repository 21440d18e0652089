import { fill, html } from "./dom.js";
import { actionColours, actionName, bar, chips, percent, swatch } from "./format.js";

// A column has a `title`, a `value` to sort by, and maybe a `show` that makes its cell.
export function sortableTable(columns, rows, lastRows = []) {
  const body = html("tbody");
  const cell = (column, row) => (column.show ? column.show(row) : column.value(row));
  const line = (row) =>
    html("tr", {}, columns.map((own) => html("td", { class: own.kind }, cell(own, row))));

  function sortBy(column, heading) {
    const descends = heading.getAttribute("aria-sort") !== "descending";
    headings.forEach((each) => each.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", descends ? "descending" : "ascending");
    const order = (first, second) => {
      const [a, b] = [first, second].map((row) => column.value(row) ?? -Infinity);
      return typeof a === "string" ? a.localeCompare(b, "en", { numeric: true }) : (a > b) - (a < b);
    };
    fill(body, rows.toSorted((a, b) => (descends ? order(b, a) : order(a, b))).map(line));
  }

  const headings = columns.map((column) => {
    const onclick = () => sortBy(column, heading);
    const title = column.value ? html("button", { onclick }, column.title) : column.title;
    const heading = html("th", { scope: "col", class: column.kind }, title);
    return heading;
  });
  const parts = [html("thead", {}, html("tr", {}, headings)), fill(body, rows.map(line))];
  const table = html("table", {}, parts, html("tfoot", {}, lastRows.map(line)));
  return html("div", { class: "scrolls", tabindex: 0 }, table);
}

export const figure = (title, key, format) => ({
  title,
  value: (row) => row[key],
  show: (row) => format(row[key], row),
});

// The columns that every report has, after its key.
export function reportColumns(rows, betShares = rows[0]?.bet_shares) {
  const order = (action) => (action === "f" ? -1 : Number(action.slice(1)));
  const actions = [...new Set(rows.flatMap((row) => Object.keys(row.frequencies)))];
  actions.sort((first, second) => order(first) - order(second));
  const colours = actionColours(actions);
  const shares = (row) => actions.map((action) => row.frequencies[action]);
  const inChips = (amount, row) => chips(amount, row.pot);
  return [
    figure("Weight", "weight", (share) => percent(share)),
    ...(actions.length ? [{ title: "Strategy", show: (row) => bar(shares(row), colours) }] : []),
    ...actions.map((action, k) => ({
      title: [swatch(colours[k]), actionName(action, betShares)],
      value: (row) => row.frequencies[action],
      show: (row) => percent(row.frequencies[action]),
    })),
    figure("Equity", "equity", (share) => percent(share)),
    figure("EV", "ev", inChips),
    figure("Pot share", "pot_share", inChips),
    figure("Realised", "equity_realised", (share) => percent(share)),
  ];
}
