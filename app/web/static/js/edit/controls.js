// Edits in the Gantt chart by mouse and keyboard.

import { NEW } from "./commands.js";

const DRAG_PIXELS = 4;
const EDGE_PIXELS = 40;
const SCROLL_PIXELS = 12;

/** The choice at a `{row, activity}` of the chart: a bus's trip, or any of a driver's work. */
export function choiceAt(chart, focus) {
  const row = focus && chart.rows[focus.row];
  if (!row || row.was) return null;
  const { trip, vehicle: bus, start } = focus.activity;
  if (row.vehicle.pieces) return { duty: row.vehicle.id, bus, start };
  return trip ? { bus: row.vehicle.id, trip } : null;
}

const busIn = (row) => (row?.was ? undefined : row?.vehicle?.id);

/** Drag work to another row; with Alt all that follows too, and with Shift the two swap tails.
 * Elsewhere a drag still pans. */
export function attachDragging(chart, commands, choose) {
  const canvas = chart.element.querySelector("canvas");
  let drag = null;

  function press(event) {
    const focus = event.target === canvas && chart.pick(event.offsetX, event.offsetY);
    const choice = event.pointerType === "mouse" && event.button === 0 && choiceAt(chart, focus);
    if (!choice) return;
    event.stopPropagation();
    canvas.setPointerCapture(event.pointerId);
    drag = { choice, activity: focus.activity, y: event.clientY, moved: false };
    choose(focus);
  }

  function carry(event) {
    if (!drag) return;
    event.stopPropagation();
    drag.moved ||= Math.abs(event.clientY - drag.y) > DRAG_PIXELS;
    if (!drag.moved) return;
    const below = event.offsetY > chart.element.clientHeight - EDGE_PIXELS / 2;
    chart.element.scrollBy(0, SCROLL_PIXELS * (below - (event.offsetY < EDGE_PIXELS)));
    chart.mark({ carried: { activity: drag.activity, row: chart.rowAt(event.offsetY) } });
  }

  function drop(event) {
    const isInside = event.offsetY >= 0 && event.offsetY < chart.element.clientHeight;
    const target = drag?.moved && isInside && busIn(chart.rows[chart.rowAt(event.offsetY)]);
    const kind = (event.shiftKey && "tail") || (event.altKey && "rest") || "trip";
    if (target) commands.move(drag.choice, kind, target);
  }

  chart.element.addEventListener("pointerdown", press, { capture: true });
  chart.element.addEventListener("pointermove", carry, { capture: true });
  canvas.addEventListener("pointerup", drop);
  canvas.addEventListener("lostpointercapture", () => {
    if (drag) chart.mark({ carried: null });
    drag = null;
  });
}

const PICK_UP_KEYS = { m: "trip", r: "rest", t: "tail" };

/** Attach it after the chart's own keys, which choose the bus. `say(text)` tells what is held. */
export function attachEditKeys(chart, commands, say) {
  let held = null;

  function hold(next) {
    held = next;
    say(held ? "Picked up. Choose a row with ↑ and ↓, then press Enter. Escape puts it back." : "");
  }

  function act(key, choice) {
    if (key === "enter" && held && chart.focus) {
      const target = busIn(chart.rows[chart.focus.row]);
      if (target) commands.move(held.choice, held.kind, target);
      hold(null);
    } else if (key === "escape") hold(null);
    else if (!choice) return;
    else if (key in PICK_UP_KEYS) {
      hold({ choice, kind: PICK_UP_KEYS[key], activity: chart.focus.activity });
    } else if (key === "s") commands.move(choice, "rest", NEW);
    else if (key === "l") commands.toggleLock(choice);
    else if (key === "," || key === ".") commands.shift(choice, key === "," ? -1 : 1);
  }

  chart.element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    act(event.key.toLowerCase(), choiceAt(chart, chart.focus));
    const carried = held && chart.focus && { activity: held.activity, row: chart.focus.row };
    chart.mark({ carried });
  });
}

export function attachUndoKeys(commands, signal) {
  function onKey(event) {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.target.matches("input")) return;
    if (key !== "z" && key !== "y") return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) commands.redo();
    else commands.undo();
  }
  addEventListener("keydown", onKey, { signal });
}
