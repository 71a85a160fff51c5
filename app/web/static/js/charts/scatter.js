// A few points on two axes, each with a short label. Those with no tone may be joined by a line.

import { svg } from "../ui/dom.js";
import { greatest, least } from "../ui/lists.js";
import { drawing, numberAxis, plot } from "./plot.js";

const HEIGHT = 260;
const NEAR_PIXELS = 22;

/** Points that would hide each other's label share one, above the highest. */
function clusters(places) {
  const found = [];
  for (const place of places) {
    const near = found.find(({ x, y }) => Math.hypot(x - place.x, y - place.y) < NEAR_PIXELS);
    if (near)
      Object.assign(near, { y: Math.min(near.y, place.y), label: `${near.label}, ${place.label}` });
    else found.push({ ...place });
  }
  return found;
}

function axisOf(points, { value, label, leastStep }, tickCount) {
  const [low, high] = [Math.min(0, least(points, value)), greatest(points, value)];
  return numberAxis(low, high + (high - low) * 0.05, label, tickCount, leastStep);
}

/** `across` and `up` are each `{value(point), label(tick), leastStep}`. */
export function scatter(description, points, across, up, joined) {
  return drawing(description, (width) => {
    const axes = { across: axisOf(points, across, width / 90), up: axisOf(points, up, 5) };
    return plot({ width, height: HEIGHT, ...axes }, (toX, toY) => {
      const places = points.map((point) => ({
        ...point,
        x: toX(across.value(point)),
        y: toY(up.value(point)),
      }));
      const labels = clusters(places).map(({ x, y, label }) => {
        const anchor = x < width * 0.2 ? "start" : x > width * 0.8 ? "end" : "middle";
        return svg("text", { class: "point-label", x, y: y - 10, "text-anchor": anchor }, label);
      });
      const steps = places.filter(({ tone }) => !tone).sort((a, b) => b.y - a.y);
      return [
        joined &&
          svg("path", { class: "trail", d: `M${steps.map(({ x, y }) => `${x},${y}`).join("L")}` }),
        places.map(({ x, y, tone }) =>
          svg("circle", { class: `point ${tone}`, cx: x, cy: y, r: 5 }),
        ),
        labels,
      ];
    });
  }).element;
}
