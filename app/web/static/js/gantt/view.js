// The schedule view: the Gantt chart with its search, zoom, legend and details.

import { legend } from "../charts/plot.js";
import { driversOf } from "../duties/roster.js";
import { answer } from "../result/answer.js";
import { fill, h, uniqueId } from "../ui/dom.js";
import { buses, counted } from "../ui/format.js";
import { button, disclosure, labelled, select } from "../ui/parts.js";
import { remember } from "../ui/router.js";
import { GanttChart } from "./chart.js";
import { attachKeyboard, attachPointer, firstFocus, ZOOM_STEP } from "./controls.js";
import { activityDetails, busTable } from "./details.js";
import { GROUPINGS, ganttRows, search } from "./rows.js";

const HELP =
  "Point at a bar or use the arrow keys for details. Drag to pan. " +
  "Zoom with + and −, or Ctrl and the wheel.";

const LEGEND = [
  ["trip", "Trip, with its line"],
  ["empty-run", "Empty run"],
  ["wait", "Waiting"],
  ["stay", "In the depot"],
];

function searchOutcome({ found, rows }) {
  if (!found) return "";
  if (found.size === 0) return "Nothing matches.";
  const trips = new Set([...found].map((activity) => activity.trip));
  return `${counted(trips.size, "trip")} on ${buses(rows.filter((row) => row.vehicle).length)}`;
}

function placeTooltip(tooltip, { clientX, clientY }) {
  const fitsBelow = clientY + tooltip.offsetHeight + 24 < innerHeight;
  tooltip.style.left = `${Math.min(clientX + 14, innerWidth - tooltip.offsetWidth - 20)}px`;
  tooltip.style.top = `${fitsBelow ? clientY + 18 : clientY - tooltip.offsetHeight - 12}px`;
}

/** The tooltip's `element`, and `hover(target, event)`, which shows or hides it. */
export function attachTooltip(chart, planOf) {
  const element = h("div", { class: "tooltip", hidden: true, "aria-hidden": "true" });
  function hover(target, event) {
    element.hidden = !target;
    if (!target) return;
    const row = chart.rows[target.row];
    fill(element, activityDetails(planOf(row), row.vehicle, target.activity));
    placeTooltip(element, event);
  }
  return { element, hover };
}

export function zoomButtons(chart) {
  return h(
    "div",
    { class: "button-group" },
    button("−", () => chart.zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out" }),
    button("+", () => chart.zoom(ZOOM_STEP), { "aria-label": "Zoom in" }),
    button("Whole day", () => chart.zoom(0)),
  );
}

/** A place for the chart's paper pages, which exist only while printing. */
function printedPages(chart, caption, signal) {
  const pages = h("div", { class: "gantt-pages" });
  addEventListener("beforeprint", () => fill(pages, h("p", {}, caption()), chart.pages()), {
    signal,
  });
  addEventListener("afterprint", () => fill(pages), { signal });
  return pages;
}

export function scheduleView(plan, { query, signal, sectionHref }) {
  const details = h("p", { class: "gantt-details", id: uniqueId(), "aria-live": "polite" });
  const outcome = h("span", { class: "muted outcome", role: "status" });
  const chart = new GanttChart(plan, {
    tabindex: 0,
    role: "application",
    "aria-label": `Gantt chart of ${buses(plan.vehicles.length)}`,
    "aria-describedby": details.id,
  });
  const sheetHref = (bus) => sectionHref("sheets", { bus });
  const state = {
    group: query.get("group") === "depot" ? "depot" : "type",
    find: query.get("find") ?? "",
  };

  function choose(focus) {
    chart.setFocus(focus);
    if (!focus) return fill(details, HELP);
    const { vehicle } = chart.rows[focus.row];
    const link = h("a", { href: sheetHref(vehicle.id) }, "Open its sheet");
    const duties = driversOf(plan, vehicle, focus.activity).map((duty) => [
      " · ",
      h("a", { href: sectionHref("cards", { duty }) }, `Duty ${duty}`),
    ]);
    return fill(details, activityDetails(plan, vehicle, focus.activity), " ", link, duties);
  }

  const tooltip = attachTooltip(chart, () => plan);
  const listed = h("div");
  const shownBuses = () => chart.rows.flatMap(({ vehicle }) => vehicle ?? []);
  const list = () => fill(listed, busTable(shownBuses(), sheetHref));
  const caption = () =>
    chart.found ? `Only the buses found by “${state.find}”: ${searchOutcome(chart)}` : "All buses";

  function arrange() {
    const found = search(plan, state.find);
    chart.setRows(ganttRows(plan, state.group, found), found);
    fill(outcome, searchOutcome(chart));
    choose(found && firstFocus(chart));
    if (listed.hasChildNodes()) list();
  }

  function change(settings) {
    Object.assign(state, settings);
    remember(settings);
    arrange();
  }

  attachKeyboard(chart, choose);
  attachPointer(chart, choose, tooltip.hover);
  arrange();
  const row = chart.rows.findIndex(({ vehicle }) => vehicle && vehicle.id === query.get("bus"));
  if (row >= 0) {
    const { activities } = chart.rows[row].vehicle;
    const activity = activities.find(({ end }) => end > Number(query.get("at"))) ?? activities[0];
    // The chart can scroll only once it is on the page.
    requestAnimationFrame(() => choose({ row, activity }));
  }
  const oninput = (event) => change({ find: event.target.value });
  const groupings = Object.entries(GROUPINGS).map(([key, { title }]) => [key, title]);
  const toolbar = h(
    "div",
    { class: "toolbar" },
    labelled(
      "Find",
      h("input", {
        type: "search",
        placeholder: "Line, trip, bus or station",
        value: state.find,
        oninput,
      }),
    ),
    labelled(
      "Group by",
      select(groupings, state.group, (group) => change({ group })),
    ),
    outcome,
    legend(plan.result.charging ? [...LEGEND, ["plug", "Charging"]] : LEGEND),
    zoomButtons(chart),
  );
  return [
    answer(plan.result),
    h(
      "section",
      { class: "card schedule", "aria-label": "Schedule" },
      toolbar,
      chart.element,
      printedPages(chart, caption, signal),
      details,
      tooltip.element,
      disclosure("Show as a table", list),
    ),
  ];
}
