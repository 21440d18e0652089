import { fill, html, query } from "./dom.js";

const status = document.getElementById("status");

export class Superseded extends Error {}

let visit = 0;

// From here on, answers to earlier questions are dropped.
export function beginVisit() {
  fill(status);
  visit += 1;
}

// The server answers slow work with its progress, until that work is done.
async function request(address, options = {}) {
  const askedIn = visit;
  for (let waited = false; ; waited = true) {
    const response = await fetch(`api/${address}`, options).catch(() => {
      throw new Error("the server does not answer; is `efgsolve view` still running?");
    });
    const answer = await response.json();
    if (askedIn !== visit) throw new Superseded();
    if (waited && response.status !== 202) fill(status);
    if (!response.ok) throw new Error(answer.error);
    if (response.status !== 202) return answer;
    fill(status, html("label", {}, html("progress", { value: answer.share }), ` ${answer.doing}…`));
  }
}

// Questions about a node may need a solve, which only a POST may start.
const MAY_SOLVE = ["node", "cards", "deal", "turn"];

export const ask = (route, fields = {}) =>
  request(`${route}?${query(fields)}`, { method: MAY_SOLVE.includes(route) ? "POST" : "GET" });

// For whatever changes something on the server.
export const tell = (route, fields = {}) =>
  request(route, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(fields) });

export async function pause(milliseconds) {
  const askedIn = visit;
  await new Promise((resume) => setTimeout(resume, milliseconds));
  if (askedIn !== visit) throw new Superseded();
}

export function complain(error) {
  if (error instanceof Superseded) return;
  const back = html("a", { href: "#" }, "Go to the start");
  fill(status, html("p", { class: "error", role: "alert" }, `Error: ${error.message} `, back));
}
