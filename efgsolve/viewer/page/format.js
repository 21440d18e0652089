import { html } from "./dom.js";

const isKnown = (number) => number !== null && number !== undefined;

export const percent = (share, digits = 1) =>
  isKnown(share) ? `${(100 * share).toFixed(digits)}%` : "–";

// A share that may be tiny, and should not then read as none.
export const rarity = (share, digits) =>
  share > 1e-6 && share < 0.01 ? `${(100 * share).toPrecision(1)}%` : percent(share, digits);

export const significant = (number, digits = 3) =>
  isKnown(number) ? String(Number(number.toPrecision(digits))) : "–";

// To about a ten-thousandth of the pot, as `show` has it, or with fewer digits.
export function chips(amount, pot, digits = 4) {
  const decimals = Math.max(digits - Math.floor(Math.log10(pot || 1)), 0);
  return isKnown(amount) ? amount.toFixed(decimals).replace(/^-([0.]+)$/, "$1") : "–";
}

const VERBS = { f: "Fold", x: "Check", c: "Call", b: "Bet", r: "Raise to" };

// `shares` has each bet's share of the pot.
export function actionName(action, shares = {}) {
  const share = action in shares ? ` (${percent(shares[action], 0)})` : "";
  return `${VERBS[action[0]]} ${action.slice(1)}`.trim() + share;
}

// They differ in lightness, so none needs its hue to be told apart: checks are palest, and bets
// darken as they grow.
const PASSIVE = { f: "#6aa6de", x: "#c4e8d4", c: "#c4e8d4" };
const BETS = [
  [250, 190, 88],
  [222, 104, 32],
  [150, 32, 48],
  [62, 20, 66],
];

export function actionColours(actions) {
  const sizes = actions.filter((action) => !PASSIVE[action]);
  return actions.map((action) => {
    const last = Math.min(sizes.length, BETS.length) - 1;
    const place = last > 0 ? (last * sizes.indexOf(action)) / (sizes.length - 1) : 0;
    return PASSIVE[action] ?? blend(BETS, place + (sizes.length < 3 ? 1 - last / 2 : 0));
  });
}

export function blend(stops, place) {
  const first = Math.min(Math.floor(place), stops.length - 2);
  const mixed = stops[first].map((own, k) => own + (place - first) * (stops[first + 1][k] - own));
  return `rgb(${mixed.map(Math.round).join(" ")})`;
}

export const swatch = (colour) => html("span", { class: "swatch", style: { background: colour } });

export const bar = (shares, colours, properties = {}) =>
  html(
    "span",
    { class: "bar", "aria-hidden": "true", ...properties },
    shares.map((share, k) =>
      html("span", { style: { width: `${100 * (share ?? 0)}%`, background: colours[k] } }),
    ),
  );

const SUITS = { s: "♠", h: "♥", d: "♦", c: "♣" };

export const splitCards = (text) => text.match(/../g) ?? [];

export const cards = (text) =>
  html(
    "span",
    { class: "cards" },
    splitCards(text).map(([rank, suit]) =>
      html("span", { class: `card suit-${suit}` }, rank + SUITS[suit]),
    ),
  );
