// Elements are only ever made here, and text only ever becomes a text node.

const SVG = "http://www.w3.org/2000/svg";

function filled(element, properties, children) {
  for (const [name, value] of Object.entries(properties)) {
    if (name === "style") Object.assign(element.style, value);
    else if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== null && value !== undefined) element.setAttribute(name, value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(9).filter((child) => child || child === 0));
  return element;
}

export const html = (tag, properties = {}, ...children) =>
  filled(document.createElement(tag), properties, children);

export const svg = (tag, properties = {}, ...children) =>
  filled(document.createElementNS(SVG, tag), properties, children);

export const panel = (title, properties, ...children) =>
  html("section", { class: "panel", ...properties }, html("h2", {}, title), children);

export const facts = (pairs) =>
  html(
    "dl",
    { class: "facts" },
    pairs
      .filter(Boolean)
      .map(([name, text]) =>
        html("div", {}, html("dt", {}, name), html("dd", { "data-fact": name }, text)),
      ),
  );

// The address after the # says all that is shown.

export const place = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

export const query = (fields) =>
  new URLSearchParams(Object.entries(fields).filter(([, value]) => value)).toString();

// `later` holds only while a card is being changed.
export const addressWith = (changes) => `#${query({ ...place(), later: null, ...changes })}`;

// `data-key` lets the keyboard's focus find its element again once the page is redrawn.
export const link = (changes, properties, ...children) =>
  html("a", { href: addressWith(changes), ...properties }, children);

export const choices = (label, field, options, current) =>
  html(
    "nav",
    { class: "choices", "aria-label": label },
    options.map(([value, text]) =>
      link(
        { [field]: value },
        { "aria-current": value === current ? "true" : null, "data-key": `${field} ${value}` },
        text,
      ),
    ),
  );
