// Two plans in one Gantt chart: each bus that differs, above the most similar bus of the other.

import { GanttChart } from "../gantt/chart.js";
import { attachKeyboard, attachPointer } from "../gantt/controls.js";
import { activityDetails } from "../gantt/details.js";
import { zoomButtons } from "../gantt/view.js";
import { readPlan, tripsOf } from "../result/plan.js";
import { fill, h } from "../ui/dom.js";
import { buses, number } from "../ui/format.js";
import { groupBy } from "../ui/lists.js";

/** By trip activity of `plan`, all that makes it the same in another: its link, time and type. */
const signatures = (plan) =>
  new Map(
    plan.vehicles.flatMap((bus) =>
      tripsOf(bus).map((run, at, runs) => [
        run,
        JSON.stringify([runs[at - 1]?.trip, run.trip, run.start, bus.type]),
      ]),
    ),
  );

/** The trip activities of either plan that the other does not have in the same way. */
function differing(plans) {
  const [first, second] = plans.map(signatures);
  const lacking = (own, other) => {
    const known = new Set(other.values());
    return [...own.keys()].filter((run) => !known.has(own.get(run)));
  };
  return new Set([...lacking(first, second), ...lacking(second, first)]);
}

function pairedRows(before, after, marked) {
  const busOf = new Map(before.vehicles.flatMap((bus) => tripsOf(bus).map((it) => [it.trip, bus])));
  return after.vehicles.flatMap((vehicle) => {
    const shared = [...groupBy(tripsOf(vehicle), ({ trip }) => busOf.get(trip))];
    const [[twin, trips]] = shared.sort(([, a], [, b]) => b.length - a.length);
    const isSame = twin && [vehicle, twin].every((bus) => tripsOf(bus).length === trips.length);
    if (isSame && !trips.some((run) => marked.has(run))) return [];
    return [{ vehicle, edited: true }, ...(twin ? [{ vehicle: twin, was: true }] : [])];
  });
}

export function besideChart(results) {
  const [before, after] = results.map(readPlan);
  const marked = differing([before, after]);
  const rows = pairedRows(before, after, marked);
  if (rows.length === 0) return h("p", {}, "Every bus runs the same trips in both plans.");
  const span = { start: Math.min(before.start, after.start), end: Math.max(before.end, after.end) };
  const chart = new GanttChart(
    { ...span, lines: [...new Set([...after.lines, ...before.lines])] },
    { tabindex: 0, role: "application", "aria-label": "Gantt chart of the buses that differ" },
  );
  const details = h("p", { class: "gantt-details", "aria-live": "polite" });
  function choose(focus) {
    const row = focus && chart.rows[focus.row];
    chart.setFocus(focus);
    fill(details, row && activityDetails(row.was ? before : after, row.vehicle, focus.activity));
  }
  chart.setRows(rows, marked);
  attachKeyboard(chart, choose);
  attachPointer(chart, choose, () => null);
  const lead =
    `${number(rows.filter(({ was }) => !was).length)} of ${buses(after.vehicles.length)} differ. ` +
    "A trip is in colour where it follows another trip than before, or has another time or type.";
  const toolbar = h("div", { class: "toolbar" }, h("p", {}, lead), zoomButtons(chart));
  return h("div", { class: "stack" }, toolbar, chart.element, details);
}
