// Two plans in one Gantt chart: each bus that differs, above the most similar bus of the other.

import { GanttChart } from "../gantt/chart.js";
import { attachKeyboard, attachPointer } from "../gantt/controls.js";
import { activityDetails } from "../gantt/details.js";
import { search } from "../gantt/rows.js";
import { attachTooltip, zoomButtons } from "../gantt/view.js";
import { readPlan, tripsOf } from "../result/plan.js";
import { read, route } from "../service/api.js";
import { reporting } from "../service/problems.js";
import { fill, h } from "../ui/dom.js";
import { buses, moment, number, signed } from "../ui/format.js";
import { groupBy } from "../ui/lists.js";
import { emptyState, labelled, loading, select, stats } from "../ui/parts.js";
import { remember } from "../ui/router.js";
import { isActive, jobName, parentOf } from "./status.js";

const TODAY = "today";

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

/** Buses of `before` that are most similar to none come last. */
function pairedRows(before, after, marked, word) {
  const busOf = new Map(before.vehicles.flatMap((bus) => tripsOf(bus).map((it) => [it.trip, bus])));
  const unpaired = new Set(before.vehicles);
  const earlier = (vehicle) => ({ vehicle, was: true, label: `${word} ${vehicle.id}` });
  const rows = after.vehicles.flatMap((vehicle) => {
    const shared = [...groupBy(tripsOf(vehicle), ({ trip }) => busOf.get(trip))];
    const [[twin, trips]] = shared.sort(([, a], [, b]) => b.length - a.length);
    unpaired.delete(twin);
    const isSame = twin && [vehicle, twin].every((bus) => tripsOf(bus).length === trips.length);
    if (isSame && !trips.some((run) => marked.has(run))) return [];
    return [{ vehicle, edited: true }, ...(twin ? [earlier(twin)] : [])];
  });
  const heading = { heading: "Shared out among the others", note: buses(unpaired.size) };
  return unpaired.size > 0 ? [...rows, heading, ...[...unpaired].map(earlier)] : rows;
}

/** `word` stands before the ids of the buses of `before`. */
export function besideChart(before, after, word = "was") {
  const marked = differing([before, after]);
  const rows = pairedRows(before, after, marked, word);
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
  const tooltip = attachTooltip(chart, ({ was }) => (was ? before : after));
  attachPointer(chart, choose, tooltip.hover);
  const lead =
    `${number(rows.filter(({ edited }) => edited).length)} of ${buses(after.vehicles.length)} differ. ` +
    "A trip is in colour where it follows another trip than before, or has another time or type.";
  function narrow({ target }) {
    const found = [after, before].flatMap((plan) => [...(search(plan, target.value) ?? [])]);
    const sought = new Set(found);
    const has = (row) => row?.vehicle?.activities.some((it) => sought.has(it));
    const partner = (row, at) =>
      row.was ? rows[at - 1]?.edited && rows[at - 1] : rows[at + 1]?.was && rows[at + 1];
    const shown = rows.filter((row, at) => has(row) || (row.vehicle && has(partner(row, at))));
    chart.setRows(target.value.trim() ? shown : rows, marked);
  }
  const finder = labelled("Find", h("input", { type: "search", oninput: narrow }));
  const toolbar = h(
    "div",
    { class: "toolbar" },
    finder,
    h("p", { class: "grow" }, lead),
    zoomButtons(chart),
  );
  return h("div", { class: "stack" }, toolbar, chart.element, details, tooltip.element);
}

/** The plan of the job `id` on that `date`, or today's blocks in the shape of one. */
async function otherPlan(id, { result }, { job, date, signal }) {
  if (id === TODAY) {
    const vehicles = await read(route(["jobs", job.id, "today"], { date }), signal);
    return readPlan({ ...result, ...result.current, vehicles, shifts: [], trip_shifts: [] });
  }
  const other = await read(route(["jobs", id, "result"]), signal);
  return readPlan(
    other.period?.day_types.find(({ dates }) => dates.includes(result.date))?.plan ?? other,
  );
}

function changeStats(before, after) {
  const figure = (label, value) => ({
    label,
    value: signed(value(after) - value(before)),
    note: `from ${number(value(before))} to ${number(value(after))}`,
  });
  return stats([
    figure("Buses", (it) => it.vehicle_count),
    figure("Cost of the buses", ({ cost }) => cost.total - (cost.crew ?? 0)),
    figure("Line changes", ({ figures }) => figures.line_changes),
    figure("Empty km", ({ figures }) => figures.empty_km),
  ]);
}

/** The view of one plan beside today's blocks, its parent or any other. */
export function besideView(plan, context) {
  const { job, query, signal } = context;
  const element = h("div", { class: "stack" }, loading("Loading…"));
  let latest = null;

  function draw(id, content) {
    latest = id;
    reporting(fill(content, loading("Loading…")), async () => {
      const other = await otherPlan(id, plan, context);
      if (id !== latest) return;
      const chart = besideChart(other, plan, id === TODAY ? "block" : "was");
      fill(
        content,
        changeStats(other.result, plan.result),
        h("section", { class: "card", "aria-label": "Bus by bus" }, chart),
      );
    });
  }

  reporting(element, async () => {
    const { items } = await read(route(["jobs"]), signal);
    const others = items.filter((it) => it.has_result && ![job.id, parentOf(job)].includes(it.id));
    const choices = [
      parentOf(job) && [parentOf(job), "Its parent"],
      plan.result.current && !isActive(job) && [TODAY, "Today's blocks"],
      ...others.map((it) => [it.id, `${jobName(it)} · ${moment(it.created_at)}`]),
    ].filter(Boolean);
    if (choices.length === 0) {
      const text = "The timetable has no blocks, and there is no other plan yet.";
      return fill(element, emptyState("There is nothing to compare with", text));
    }
    const [chosen] = choices.find(([id]) => id === query.get("with")) ?? choices[0];
    const content = h("div", { class: "stack" });
    const menu = select(choices, chosen, (id) => {
      remember({ with: id });
      draw(id, content);
    });
    draw(chosen, content);
    return fill(
      element,
      h("div", { class: "date-picker" }, labelled("Compare with", menu)),
      content,
    );
  });
  return element;
}
