// Charts on two axes, drawn as SVG at the width that they are given.

import { fill, h, oncePerFrame, svg } from "../ui/dom.js";
import { clock, HOUR } from "../ui/format.js";

const MARGIN = { top: 12, right: 20, bottom: 26 };
const DIGIT_WIDTH = 7;
const CLOCK_STEPS = [1, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720].map((minutes) => minutes * 60);

/** An image that `draw(width)` makes anew, as `{height, shapes}`, whenever its width changes. */
export function drawing(label, draw) {
  const image = svg("svg", { role: "img", "aria-label": label });
  const frame = h("div", { class: "drawing" }, image);
  let drawnWidth = 0;
  function redraw(width = drawnWidth) {
    if (width === 0) return;
    drawnWidth = width;
    const { height, shapes } = draw(width);
    image.setAttribute("viewBox", `0 0 ${width} ${height}`);
    fill(image, shapes);
  }
  const fit = () => frame.clientWidth !== drawnWidth && redraw(frame.clientWidth);
  new ResizeObserver(oncePerFrame(fit)).observe(frame);
  return { element: frame, redraw };
}

/** The multiples of `step` from `low` to `high`. */
export function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}

/** The smallest round step of the clock that is at least `seconds`. */
export const clockStep = (seconds) => CLOCK_STEPS.find((step) => step >= seconds) ?? 24 * HOUR;

function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return [1, 2, 5, 10].find((factor) => factor * power >= rough) * power;
}

/** An axis that is widened to round numbers, with ticks at least `leastStep` apart. */
export function numberAxis(low, high, label, tickCount = 5, leastStep = 1) {
  const step = roundStep(Math.max((high - low) / tickCount, leastStep));
  const from = Math.floor(low / step) * step;
  const to = Math.max(Math.ceil(high / step) * step, from + step);
  return { from, to, label, ticks: multiples(from, to, step) };
}

export function clockAxis(from, to, width) {
  const step = clockStep(((to - from) * 80) / width);
  return { from, to, label: clock, ticks: multiples(from, to, step) };
}

const scale = (axis, start, end) => (value) =>
  Math.round((start + ((value - axis.from) / (axis.to - axis.from)) * (end - start)) * 10) / 10;

/** The grid and labels of two axes, under the shapes that `marks(x, y)` places with their scales. */
export function plot({ width, height, across, up }, marks) {
  const left = 14 + DIGIT_WIDTH * Math.max(...up.ticks.map((tick) => up.label(tick).length));
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const [x, y] = [scale(across, left, right), scale(up, bottom, MARGIN.top)];
  const levels = up.ticks.map((tick) => [
    svg("path", { class: "grid", d: `M${left},${y(tick)}H${right}` }),
    svg("text", { x: left - 8, y: y(tick) + 4, "text-anchor": "end" }, up.label(tick)),
  ]);
  const steps = across.ticks.map((tick) => [
    svg("path", { class: "grid", d: `M${x(tick)},${bottom}v5` }),
    svg("text", { x: x(tick), y: bottom + 19, "text-anchor": "middle" }, across.label(tick)),
  ]);
  return { height, shapes: [levels, steps, marks(x, y)] };
}

/** The path of a value that holds from each of its `[time, value]` points to the next. */
export function stepPath(points, x, y) {
  return points
    .map(([time, value], index) => (index ? `H${x(time)}V${y(value)}` : `M${x(time)},${y(value)}`))
    .join("");
}

/** What the marks mean, from `[swatch class, text]` pairs. */
export function legend(entries) {
  const items = entries.map(([kind, text]) =>
    h("li", {}, h("span", { class: `swatch ${kind}` }), text),
  );
  return h("ul", { class: "legend" }, items);
}
