// Questions beyond the run: another size, and a lock that is solved from the page.

import { addressWith, fill, html, link, panel } from "./dom.js";
import { actionName, significant } from "./format.js";
import { dealtInPlay } from "./line.js";
import { ask, complain, pause, Superseded, tell } from "./server.js";

const POLL_MILLISECONDS = 300;

export function sizeForm(node, offTree) {
  const hint = "such as 40% or 75";
  const input = html("input", { id: "size", size: 14, placeholder: hint, required: "" });
  const ways = ["resolve", "translate"].map((way) => html("option", { selected: way === offTree ? "" : null }, way));
  const way = html("select", { id: "off-tree", "aria-label": "how it is answered" }, ways);
  const onsubmit = (event) => {
    event.preventDefault();
    const size = input.value.trim().replace(/^[br](?=[\d.])/i, "");
    const word = /^[\d.]+$/.test(size) ? `bet${size}` : `bet(${size.replaceAll(" ", "")})`;
    location.hash = addressWith({ history: `${node.history}-${word}`, off_tree: way.value, player: null });
  };
  const label = html("label", {}, node.actions.includes("c") ? "Or raise to " : "Or bet ", input);
  return html("form", { class: "controls", onsubmit }, label, way, html("button", {}, "Answer"));
}

// A solve goes on while the user looks elsewhere, so any node's panel can take it up.
async function follow(place, where) {
  const stop = html("button", { id: "stop", type: "button", onclick: () => tell("stop").catch(complain) }, "Stop");
  const words = html("span");
  for (let job = await ask("job"); job.state !== "idle"; job = await ask("job")) {
    if (job.state === "failed") return fill(place, html("p", { class: "error", role: "alert" }, job.error));
    if (job.state !== "solving") {
      const beside = { run: job.run, versus: where.run || "." };
      const ending = job.state === "done" ? "Solved into " : "Stopped early, and written to ";
      return fill(place, ending, link({ run: job.run }, { id: "new-run" }, job.folder), ". ", link(beside, { id: "compare-new" }, "Compare"));
    }
    const figures = job.gap && `: iteration ${job.iteration}, gap ${significant(job.gap)} of ${significant(job.target)}`;
    fill(words, ` Solving ${job.folder}`, figures, " ");
    if (!place.contains(stop)) fill(place, html("progress"), words, stop);
    await pause(POLL_MILLISECONDS);
  }
}

export function lockForm(node, where) {
  const inputs = node.actions.map((action) => {
    const value = (100 * (node.frequencies[action] ?? 1 / node.actions.length)).toFixed(1);
    return html("input", { type: "number", min: 0, max: 100, step: "any", value, required: "", "data-lock": action });
  });
  const hands = html("input", { id: "lock-hands", placeholder: "the whole range", size: 18 });
  const outcome = html("div", { id: "job", role: "status" });
  const failed = (error) =>
    error instanceof Superseded || fill(outcome, html("p", { class: "error", role: "alert" }, error.message));
  const onsubmit = (event) => {
    event.preventDefault();
    const total = inputs.reduce((sum, input) => sum + Number(input.value), 0);
    if (Math.abs(total - 100) > 1) return failed(new Error(`The frequencies add up to ${significant(total)}%, not 100%.`));
    const play = Object.fromEntries(node.actions.map((action, k) => [action, inputs[k].value / total]));
    const lock = { run: where.run, history: node.history, board: dealtInPlay(node), hands: hands.value.trim(), play };
    fill(outcome, html("progress"));
    tell("solve", lock).then(() => follow(outcome, where)).catch(failed);
  };
  follow(outcome, where).catch(failed);
  const fields = node.actions.map((action, k) => html("label", {}, `${actionName(action)} `, inputs[k], " %"));
  const chosen = !node.abstracted && html("label", {}, "For ", hands);
  const form = html("form", { class: "controls", onsubmit }, fields, chosen, html("button", { id: "solve" }, "Solve"));
  return panel(`What if ${node.names[node.actor - 1]} plays otherwise here?`, { id: "what-if" }, form, outcome);
}
