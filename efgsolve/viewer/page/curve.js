// Gap curves on log-log axes.

import { html, svg } from "./dom.js";

const [WIDTH, HEIGHT, LEFT, BOTTOM, MARGIN] = [480, 290, 56, 40, 14];
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#111111", "#cc79a7", "#b38600"];
const DASHES = ["", "8 4", "2 3", "10 3 2 3", "14 5"];

function logScale(values, from, to) {
  const logs = values.map(Math.log10);
  const least = Math.floor(logs.reduce((a, b) => Math.min(a, b)));
  const most = Math.max(Math.ceil(logs.reduce((a, b) => Math.max(a, b))), least + 1);
  const step = Math.ceil((most - least) / 7);
  const ticks = [];
  for (let power = least; power <= most; power += step) ticks.push(power);
  const at = (power) => from + ((to - from) * (power - least)) / (most - least);
  return { ticks, at, of: (value) => at(Math.log10(value)) };
}

const tickText = (power) => (Math.abs(power) < 4 ? String(Number(`1e${power}`)) : `1e${power}`);

const stroke = (k) => ({
  fill: "none",
  stroke: COLOURS[k % COLOURS.length],
  "stroke-width": 2,
  "stroke-dasharray": DASHES[k % DASHES.length],
});

export const lineSample = (k) =>
  svg("svg", { width: 36, height: 10 }, svg("path", { d: "M0 5H30", ...stroke(k) }));

export function curves(runs, column) {
  const series = runs.map((run) => run.curve.filter((own) => own[column] > 0 && own.gap > 0));
  const points = series.flat();
  if (!points.length) return html("p", { class: "quiet" }, "No gap above 0 has been measured.");
  const x = logScale(points.map((point) => point[column]), LEFT, WIDTH - MARGIN);
  const y = logScale(points.map((point) => point.gap), HEIGHT - BOTTOM, MARGIN);
  const text = (across, down, anchor, words) =>
    svg("text", { x: across, y: down, "text-anchor": anchor }, words);
  const rule = (d) => svg("path", { d, stroke: "#e2e5e9" });
  return svg(
    "svg",
    { class: "curve", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "gap curve" },
    x.ticks.map((power) => [
      rule(`M${x.at(power)} ${MARGIN}V${HEIGHT - BOTTOM}`),
      text(x.at(power), HEIGHT - BOTTOM + 16, "middle", tickText(power)),
    ]),
    y.ticks.map((power) => [
      rule(`M${LEFT} ${y.at(power)}H${WIDTH - MARGIN}`),
      text(LEFT - 6, y.at(power) + 4, "end", tickText(power)),
    ]),
    text((WIDTH + LEFT) / 2, HEIGHT - 4, "middle", `gap against ${column}`),
    series.map((own, k) => {
      const places = own.map((point) => [x.of(point[column]), y.of(point.gap)]);
      const [cx, cy] = places.at(-1) ?? [];
      const end = cx && svg("circle", { cx, cy, r: 3, fill: stroke(k).stroke });
      return [svg("polyline", { points: places.join(" "), ...stroke(k) }), end];
    }),
  );
}
