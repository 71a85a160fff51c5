// Paints the part of the Gantt chart that is in view, so its time does not grow with the plan.

import { clockStep, multiples } from "../charts/plot.js";
import { clock } from "../ui/format.js";

export const ROW_HEIGHT = 26;
export const AXIS_HEIGHT = 28;
export const LABEL_WIDTH = 80;

const MOST_LABEL_LETTERS = 11;
const BAR_HEIGHT = 18;
const FONT = "Inter, system-ui, sans-serif";
const INK = "#17262e";
const MUTED = "#52636c";
const RULE = "#e3e9ec";
const CHARGE = "#11804b";
const PIECE = "#0b6477";
const BROKEN = "#b3261e";
const EDITED = "#fdf0cf";
const TINTS = { trip: "#dff3e6", tail: "#e4eefb" };
const BAND = "#f1f5f6";
// All are light enough for dark text: a line's name is on its bars, for those who see no colour.
const LINE_COLOURS = [
  "#8fc7e8",
  "#f6c177",
  "#9bd6b0",
  "#e9a9c4",
  "#bdb4ee",
  "#e8dd82",
  "#7fd3d0",
  "#f3a893",
  "#b9d47f",
  "#d9b8e8",
  "#a9bdf0",
  "#d8bf9e",
  "#c4e6f0",
];

export const lineColours = (lines) =>
  new Map(lines.map((line, index) => [line, LINE_COLOURS[index % LINE_COLOURS.length]]));

function write(pen, text, x, y, { colour = INK, weight = 400, align = "left" } = {}) {
  pen.font = `${weight} 12px ${FONT}`;
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.fillText(text, x, y);
}

function box(pen, colour, ...rectangle) {
  pen.fillStyle = colour;
  pen.fillRect(...rectangle);
}

const textWidths = new Map();

/** Write `text` in the middle of the visible part of a bar, if it fits there. */
function writeOnBar(pen, text, left, right, middle) {
  if (!textWidths.has(text)) textWidths.set(text, pen.measureText(text).width);
  const from = Math.max(left, LABEL_WIDTH);
  if (textWidths.get(text) + 2 > right - from) return false;
  pen.fillText(text, (from + right) / 2, middle + 0.5);
  return true;
}

function paintTrip(pen, scene, activity, left, right, middle) {
  const isDimmed = scene.found && !scene.found.has(activity);
  const colour = isDimmed ? RULE : scene.colours.get(activity.line);
  const bar = [left, middle - BAR_HEIGHT / 2, Math.max(right - left - 1, 1.5), BAR_HEIGHT];
  box(pen, colour, ...bar);
  if (scene.found && !isDimmed) pen.strokeRect(...bar);
  if (scene.broken?.has(activity)) {
    box(pen, BROKEN, left - 2, middle - 12, 4, 24);
    box(pen, BROKEN, left, middle + 8, right - left, 4);
  }
  pen.fillStyle = isDimmed ? MUTED : INK;
  const { lineName, destination } = activity;
  const texts = right - left > 90 ? [`${lineName} → ${destination}`, lineName] : [lineName];
  texts.some((text) => writeOnBar(pen, text, left, right, middle));
}

function paintDepotStay(pen, left, right, middle) {
  box(pen, "#fff", left, middle - 6, right - left, 12);
  pen.setLineDash([3, 3]);
  pen.strokeRect(left + 0.5, middle - 6.5, Math.max(right - left - 1, 0), 13);
  pen.setLineDash([]);
  pen.fillStyle = MUTED;
  writeOnBar(pen, "depot", left, right, middle - 0.5);
}

function paintDay(pen, scene, vehicle, x, middle) {
  box(pen, "#9fb0b8", x(vehicle.start), middle - 0.5, x(vehicle.end) - x(vehicle.start), 1);
  for (const { start, end } of vehicle.pieces ?? []) {
    box(pen, PIECE, x(start), middle - 12, x(end) - x(start), 2);
    for (const time of [start, end]) box(pen, PIECE, x(time) - 1, middle - 12, 2, 8);
  }
  for (const activity of vehicle.activities) {
    const [left, right] = [x(activity.start), x(activity.end)];
    if (right < LABEL_WIDTH || left > scene.width) continue;
    if (activity.kind === "service") paintTrip(pen, scene, activity, left, right, middle);
    else if (activity.kind === "depot") paintDepotStay(pen, left, right, middle);
    else box(pen, "#33454e", left, middle - 3, Math.max(right - left, 1), 6);
  }
  for (const { start, end } of vehicle.breaks ?? vehicle.charges) {
    box(pen, CHARGE, x(start), middle + 7, Math.max(x(end) - x(start), 2), 4);
  }
}

function paintFocus(pen, { start, end }, x, middle) {
  pen.strokeStyle = INK;
  pen.lineWidth = 2;
  pen.strokeRect(x(start) - 1.5, middle - 11, x(end) - x(start) + 2, 22);
  pen.lineWidth = 1;
}

function paintPadlock(pen, left, middle) {
  pen.strokeStyle = INK;
  pen.strokeRect(left + 1.5, middle - 4.5, 4, 5);
  box(pen, INK, left, middle - 1, 7, 6);
}

function paintBusLabel(pen, { vehicle, label, edited, locked, broken }, middle) {
  if (edited) box(pen, EDITED, 0, middle - ROW_HEIGHT / 2, LABEL_WIDTH - 2, ROW_HEIGHT);
  if (locked) paintPadlock(pen, LABEL_WIDTH - 12, middle);
  const name = label ?? vehicle.label ?? `Bus ${vehicle.id}`;
  const short =
    name.length > MOST_LABEL_LETTERS ? `${name.slice(0, MOST_LABEL_LETTERS - 1)}…` : name;
  const text = broken ? `${short} !` : short;
  write(pen, text, 6, middle, { colour: broken ? BROKEN : MUTED, weight: edited ? 600 : 400 });
}

function paintLabel(pen, { width }, row, middle) {
  const { vehicle, heading, note } = row;
  if (vehicle) {
    paintBusLabel(pen, row, middle);
    return;
  }
  box(pen, BAND, 0, middle - ROW_HEIGHT / 2, width, ROW_HEIGHT);
  write(pen, heading, 10, middle, { weight: 600 });
  write(pen, note, 20 + pen.measureText(heading).width, middle, { colour: MUTED });
}

/**
 * Paint `scene` on `canvas`: its `rows`, `colours`, the trips `found` and the `focus`, in a window
 * of `width` by `height` pixels that begins at `time` and `top`, at `pixelsPerSecond`.
 */
export function paint(canvas, scene, density = devicePixelRatio) {
  const { rows, width, height, time, top, pixelsPerSecond, focus } = scene;
  const pixels = [Math.round(width * density), Math.round(height * density)];
  if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) {
    [canvas.width, canvas.height] = pixels;
  }
  const pen = canvas.getContext("2d");
  pen.setTransform(density, 0, 0, density, 0, 0);
  pen.textBaseline = "middle";
  const x = (seconds) => LABEL_WIDTH + (seconds - time) * pixelsPerSecond;
  const y = (index) => Math.round(AXIS_HEIGHT + (index + 0.5) * ROW_HEIGHT - top);
  const first = Math.max(0, Math.floor(top / ROW_HEIGHT));
  const visible = rows.slice(first, first + Math.ceil(height / ROW_HEIGHT) + 1);
  const end = time + (width - LABEL_WIDTH - 18) / pixelsPerSecond;
  const ticks = multiples(time, end, clockStep(52 / pixelsPerSecond));

  box(pen, "#fff", 0, 0, width, height);
  for (const tick of ticks) box(pen, RULE, Math.round(x(tick)), AXIS_HEIGHT, 1, height);
  Object.assign(pen, { font: `500 11px ${FONT}`, textAlign: "center", strokeStyle: MUTED });
  visible.forEach(({ vehicle }, index) => {
    if (!vehicle) return;
    const middle = y(first + index);
    if (visible[index].was) box(pen, BAND, 0, middle - 13, width, ROW_HEIGHT - 3);
    if (!visible[index].was && scene.free?.has(vehicle.id))
      box(pen, TINTS[scene.free.get(vehicle.id)], 0, middle - 12, width, ROW_HEIGHT - 2);
    paintDay(pen, scene, vehicle, x, middle);
  });
  if (scene.carried) {
    const { activity, row } = scene.carried;
    paintTrip(pen, scene, activity, x(activity.start), x(activity.end), y(row));
    paintFocus(pen, activity, x, y(row));
  }
  if (focus) paintFocus(pen, focus.activity, x, y(focus.row));

  box(pen, "#fff", 0, 0, LABEL_WIDTH - 2, height);
  visible.forEach((row, index) => {
    paintLabel(pen, scene, row, y(first + index));
  });
  box(pen, "#fff", 0, 0, width, AXIS_HEIGHT);
  box(pen, RULE, 0, AXIS_HEIGHT - 1, width, 1);
  for (const tick of ticks) {
    write(pen, clock(tick), x(tick), AXIS_HEIGHT / 2, { colour: MUTED, align: "center" });
  }
}
