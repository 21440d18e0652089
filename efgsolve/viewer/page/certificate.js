import { curves } from "./curve.js";
import { facts, html, panel } from "./dom.js";
import { significant } from "./format.js";

const STOPPED = "This run has no result, and no job is working on it. The same command with --resume goes on. ";

export const scopeOf = (summary) =>
  [summary.abstracted && "inside the abstraction", summary.locked && "in the locked game"]
    .filter(Boolean)
    .join(" and ");

export const exploitability = (summary) => (summary.estimated ? "about " : "") + inUnits(summary);

function inUnits(summary) {
  const [mbb, share] = [summary.exploitability_mbb, summary.exploitability_percent_of_pot];
  if (mbb !== undefined) return `${significant(mbb)} mbb/hand`;
  if (share !== undefined) return `${significant(share)}% of the pot`;
  return significant(summary.exploitability);
}

function figures(summary) {
  const listed = (numbers) => numbers.map((number) => significant(number, 6)).join(", ");
  return facts([
    summary.values && ["Values", listed(summary.values)],
    !summary.values && !summary.estimated && ["Value", significant(summary.value, 6)],
    "lower" in summary && !summary.estimated && ["Bounds", `[${listed([summary.lower, summary.upper])}]`],
    summary.deviation_gains && ["Gains from deviating", listed(summary.deviation_gains)],
    ["Gap", significant(summary.gap)],
    ["Exploitability", exploitability(summary)],
    summary.estimated && ["95% interval", (summary.interval_mbb ?? summary.interval).map((end) => significant(end)).join(" to ")],
    ["Method", (summary.picked ?? [summary.method]).join(", then ")],
    ["Status", summary.status],
    ["Iterations", String(summary.iterations)],
    ["Seconds", significant(summary.seconds)],
  ]);
}

const source = (summary) =>
  summary.estimated
    ? `Estimated by best responses with real cards, on ${summary.flops} of ${summary.all_flops} first boards.`
    : "Found by exact best responses.";

export function certificate(state) {
  const { summary, curve } = state;
  const scope = summary && scopeOf(summary);
  const last = curve.at(-1);
  const hedge = state.has_bounds ? "" : "about "; // without bounds, it may be an estimate
  const sofar = last && `At iteration ${last.iteration} the gap is ${hedge}${significant(last.gap)}.`;
  const words = [
    state.solving && html("p", { class: "note" }, "This run is not finished. ", sofar),
    !state.solving && !summary && html("p", { class: "note" }, STOPPED, sofar),
    summary && figures(summary),
    summary && html("p", { class: "quiet" }, source(summary)),
    scope && html("p", { class: "note" }, `These figures hold only ${scope}.`),
    summary?.not_kept && html("p", { class: "note" }, `This run did not keep ${summary.not_kept}.`),
  ];
  const picture = curves([state], last?.matvecs ? "matvecs" : "iteration");
  const both = html("div", { class: "columns" }, html("div", {}, words), picture);
  return panel("Certificate", { id: "certificate" }, both);
}
