// Works the Gantt chart by mouse, touch and keyboard.

import { nearestActivity } from "./rows.js";

export const ZOOM_STEP = 1.6;

const DRAG_PIXELS = 4;
const ZOOM_KEYS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: 0 };
const ACTIVITY_STEPS = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };
const BUS_STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -15, PageDown: 15 };

const stepIn = (items, item, step) =>
  items[Math.max(0, Math.min(items.length - 1, items.indexOf(item) + step))];

/** The first trip that the search found, or else the first activity of the first bus. */
export function firstFocus({ rows, found }) {
  const holds = ({ vehicle }) => vehicle?.activities.some((it) => found?.has(it));
  const row = rows.findIndex(rows.some(holds) ? holds : ({ vehicle }) => vehicle);
  if (row < 0) return null;
  const { activities } = rows[row].vehicle;
  return { row, activity: activities.find((it) => found?.has(it)) ?? activities[0] };
}

function focusAfter(key, chart, isStop) {
  const stopsIn = (row, kept) => {
    const { activities } = chart.rows[row].vehicle;
    const stops = activities.filter((it) => it === kept || isStop(it));
    return stops.length > 0 ? stops : activities;
  };
  const nearest = (row, { start, end }) => ({
    row,
    activity: nearestActivity({ activities: stopsIn(row) }, (start + end) / 2).activity,
  });
  if (!chart.focus) {
    const first = firstFocus(chart);
    return first && (isStop(first.activity) ? first : nearest(first.row, first.activity));
  }
  const { row, activity } = chart.focus;
  if (key in ACTIVITY_STEPS) {
    return { row, activity: stepIn(stopsIn(row, activity), activity, ACTIVITY_STEPS[key]) };
  }
  const busRows = chart.rows.flatMap(({ vehicle }, index) => (vehicle ? [index] : []));
  return nearest(stepIn(busRows, row, BUS_STEPS[key]), activity);
}

/** The keys go to the activities for which `isStop` holds. */
export function attachKeyboard(chart, choose, isStop = () => true) {
  chart.element.addEventListener("keydown", (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in ZOOM_KEYS) {
      chart.zoom(ZOOM_KEYS[key]);
      chart.setFocus(chart.focus);
    } else if (key in ACTIVITY_STEPS || key in BUS_STEPS) choose(focusAfter(key, chart, isStop));
    else if (key === "Escape") choose(null);
    else return;
    event.preventDefault();
  });
}

/** Drag to pan, click to `choose`, Ctrl and the wheel to zoom. `hover` gets what is pointed at. */
export function attachPointer(chart, choose, hover) {
  const { element } = chart;
  const canvas = element.querySelector("canvas");
  const pick = (event) => chart.pick(event.offsetX, event.offsetY);
  let drag = null;

  canvas.addEventListener("pointerdown", (event) => {
    const { clientX: x, clientY: y } = event;
    drag = { x, y, left: element.scrollLeft, top: element.scrollTop, moved: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "mouse") return;
    if (!drag) {
      hover(pick(event), event);
      return;
    }
    const [across, down] = [event.clientX - drag.x, event.clientY - drag.y];
    drag.moved ||= Math.hypot(across, down) > DRAG_PIXELS;
    if (drag.moved) element.scrollTo(drag.left - across, drag.top - down);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (drag && !drag.moved) choose(pick(event));
  });
  canvas.addEventListener("lostpointercapture", () => {
    drag = null;
  });
  canvas.addEventListener("pointerleave", () => hover(null));
  element.addEventListener("scroll", () => hover(null));
  canvas.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      chart.zoom(Math.exp(-event.deltaY / 250), event.offsetX);
    },
    { passive: false },
  );
}
