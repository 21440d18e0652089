// Shows what the address says, anew whenever it changes.

import { certificate, exploitability, scopeOf } from "./certificate.js";
import { fill, html, place } from "./dom.js";
import { batchTable, comparison } from "./folders.js";
import { infosetTable } from "./infosets.js";
import { pokerNode } from "./poker.js";
import { ask, beginVisit, complain, pause } from "./server.js";

const POLL_MILLISECONDS = 1000;
const [header, main, footer] = ["header", "main", "footer"].map((id) => document.getElementById(id));

let overview = null;

function showTitle(title, summary = null) {
  document.title = `${title} · efgsolve`;
  const back = place().run && html("a", { href: "#" }, `← ${overview.folder}`);
  const badge = summary && `exploitability ${exploitability(summary)} ${scopeOf(summary)}`;
  fill(header, back, html("h1", {}, title), badge && html("span", { class: "badge" }, badge));
}

// The keyboard's focus stays on its element, or else goes to the present step of the line.
function replaceMain(content) {
  const focused = main.contains(document.activeElement) ? document.activeElement : null;
  fill(main, content);
  const step = main.querySelector("[aria-current=step]");
  if (step) step.parentElement.scrollLeft = step.offsetLeft - step.parentElement.clientWidth / 2;
  if (!focused) return;
  const same = [...main.querySelectorAll("[data-key]")].find((e) => e.dataset.key === focused.dataset.key);
  (same ?? step?.querySelector("a"))?.focus({ preventScroll: true });
}

async function showRun(run) {
  for (let shown = null; ; await pause(POLL_MILLISECONDS)) {
    const state = await ask("state", { run });
    showTitle(state.summary?.game ?? (run || overview.folder), state.summary);
    fill(footer, certificate(state));
    const version = JSON.stringify(state.summary);
    if (!state.summary) fill(main);
    else if (version !== shown) {
      const { poker } = await ask("open", { run });
      replaceMain(await (poker ? pokerNode(overview) : infosetTable()));
    }
    if (state.summary && !state.solving) return;
    shown = version;
  }
}

async function showFolder() {
  fill(footer);
  for (; ; await pause(POLL_MILLISECONDS)) {
    const draw = overview.kind === "batch" ? batchTable : comparison;
    const { title, content, isGrowing } = await draw(overview);
    showTitle(title);
    replaceMain(content);
    if (!isGrowing) return;
    overview = await ask("overview");
  }
}

async function show() {
  beginVisit();
  const { run = "" } = place();
  if (!overview?.runs.includes(run)) overview = await ask("overview");
  await (run || overview.kind === "run" ? showRun(run) : showFolder());
}

addEventListener("hashchange", () => show().catch(complain));
show().catch(complain);
