// The workbench: the Gantt chart of a draft, which the service prices and checks at each edit.

import { legend } from "../charts/plot.js";
import { GanttChart } from "../gantt/chart.js";
import { attachKeyboard, attachPointer } from "../gantt/controls.js";
import { activityDetails } from "../gantt/details.js";
import { search } from "../gantt/rows.js";
import { attachTooltip, zoomButtons } from "../gantt/view.js";
import { isActive, jobName } from "../jobs/status.js";
import { reporting } from "../service/problems.js";
import { tick } from "../start/fields.js";
import { fill, h, uniqueId } from "../ui/dom.js";
import { buses } from "../ui/format.js";
import { button, callout, emptyState, labelled, loading, noticeList, select } from "../ui/parts.js";
import { commandsOf, find } from "./commands.js";
import { attachDragging, attachEditKeys, attachUndoKeys, choiceAt } from "./controls.js";
import { PlanDraft } from "./draft.js";
import { isUndriven } from "./drivers.js";
import { brokenRules, draftStats, planTheRest, restoreHeld, save } from "./outcome.js";
import { panelFor } from "./panel.js";
import { rowsOf } from "./rows.js";
import { fleetReasons } from "./why.js";

const HELP = [
  ["Click", "See who can take a trip, at what price, and why it is where it is"],
  ["Drag", "Move it to another row"],
  ["Alt + drag", "Move all that follows too"],
  ["Shift + drag", "Swap the two rows' tails"],
  ["Arrows", "Choose a trip"],
  ["M, R, T", "Pick up the trip, the rest or the tail; Enter drops it"],
  ["S", "Split the row here"],
  ["L", "Lock the bus"],
  [", and .", "Shift the trip by a minute"],
  ["Ctrl+Z", "Undo; Ctrl+Y redoes"],
];
const NOT_KEPT = "This browser cannot keep the draft. Save it before you leave.";
const LEGEND = [
  ["edited", "Edited"],
  ["free", "Can take it"],
  ["swappable", "Can swap tails"],
  ["broken", "Breaks a rule"],
];
const SETTLE_MILLISECONDS = 120;

const help = () =>
  h(
    "dl",
    { class: "keys" },
    HELP.map(([key, text]) => [h("dt", {}, key), h("dd", {}, text)]),
  );

/** The choice that shows a broken rule: in a duty, in work without a driver, or at a bus's trip. */
function choiceFor({ drivers }, { code, bus, trip, duty }) {
  const lacksDriver = (day) => code === "drivers" && isUndriven(day.id) && day.vehicle === bus;
  const day = drivers.find((it) => it.id === duty || lacksDriver(it));
  const [first] = day?.activities ?? [];
  return day ? { duty: day.id, bus: first.vehicle, start: first.start } : { bus, trip };
}

/** A section that asks the service for its reasons while it is open. */
function fleetSection(draft, mark, show) {
  const [summary, content] = [h("summary"), h("div", { class: "stack" })];
  const element = h("details", { ontoggle: () => draw() }, summary, content);
  function draw() {
    const { plan } = draft;
    fill(summary, `Why ${buses(plan.vehicles.length)}?`);
    if (!element.open) return;
    reporting(fill(content, loading("Looking…")), async () => {
      const needs = await draft.ask(["fleet"]);
      if (plan === draft.plan) fill(content, fleetReasons(plan, needs, mark, show));
    });
  }
  draft.addEventListener("change", draw);
  draw();
  return element;
}

function workbench(draft, { job, signal }) {
  const [figures, status, broken] = [
    h("div"),
    h("div"),
    h("div", { class: "stack", role: "status" }),
  ];
  const details = h("p", { class: "gantt-details", id: uniqueId(), "aria-live": "polite" });
  const holding = h("p", { class: "muted", role: "status" });
  const [panel, why] = [h("div", { class: "edit-panel" }), h("div", { class: "reasons" })];
  const chart = new GanttChart(draft.original, {
    tabindex: 0,
    role: "application",
    "aria-label": "Gantt chart to edit",
    "aria-describedby": details.id,
  });
  const marks = h("div", { class: "grow" });
  const view = { choice: null, ofDuties: false, onlyChanged: false, marked: null, timer: 0 };
  const run = (action) => reporting(fill(status), action);
  const commands = commandsOf(draft, run, (choice) => Object.assign(view, { choice }));
  const [undo, redo] = [button("Undo", commands.undo), button("Redo", commands.redo)];
  const reset = button("Start over", commands.reset, { class: "quiet" });
  const saver = (text, section, attributes) =>
    button(text, () => run(() => save(draft, section)), attributes);
  const savers = [
    saver("Save as a new plan", "beside", { class: "primary" }),
    saver("Save and export", "downloads"),
  ];
  const finder = h("input", {
    type: "search",
    placeholder: "Line, bus, station",
    oninput: () => change({ marked: null }),
  });
  const onlyChanged = tick({}, (on) => change({ onlyChanged: on }), "Only what changed");
  const unmark = button("Clear the marks", () => change({ marked: null }), { class: "quiet" });
  const rowKinds = [
    ["", "Buses"],
    ["duties", "Duties"],
  ];
  const rowKind = select(rowKinds, "", (kind) =>
    change({ ofDuties: Boolean(kind), choice: null, marked: null }),
  );

  function choose(focus) {
    const choice = choiceAt(chart, focus);
    const hadFocus = panel.contains(document.activeElement);
    const own = choice && panelFor(draft, choice, find(draft.plan, choice), commands);
    view.choice = choice;
    chart.setFocus(focus);
    chart.mark({ free: null });
    fill(
      details,
      focus && activityDetails(draft.plan, chart.rows[focus.row].vehicle, focus.activity),
    );
    fill(panel, own ? own.content : help());
    fill(why, own?.reasons);
    if (hadFocus) chart.element.focus({ preventScroll: true });
    clearTimeout(view.timer);
    const look = () => own.look((free) => chart.mark({ free }));
    if (own) view.timer = setTimeout(look, SETTLE_MILLISECONDS);
  }

  function draw() {
    const { plan, priced } = draft;
    const days = view.ofDuties ? { vehicles: plan.drivers } : plan;
    const found = view.marked ?? search(days, finder.value);
    const spots = priced.violations.map(
      ({ vehicle: bus, trip }) => trip && find(plan, { bus, trip }),
    );
    chart.mark({
      rows: rowsOf(draft, view, found && ((it) => found.has(it))),
      found,
      broken: new Set(spots.map((spot) => spot?.activity)),
    });
    const green = view.ofDuties ? "Break" : plan.result.charging && "Charging";
    fill(marks, legend(green ? [...LEGEND, ["plug", green]] : LEGEND));
    fill(figures, draftStats(draft));
    fill(
      broken,
      brokenRules(priced, (spot) => show(choiceFor(plan, spot))),
      priced.warnings.length > 0 && noticeList(priced.warnings, "warn"),
      draft.isKept === false && callout("warn", NOT_KEPT),
    );
    [undo.disabled, redo.disabled, unmark.hidden] = [
      !draft.canGo(-1),
      !draft.canGo(1),
      !view.marked,
    ];
    for (const control of [...savers, reset]) control.disabled = !draft.isEdited;
    const chosen = find(plan, view.choice);
    const row = chosen ? chart.rows.findIndex(({ vehicle }) => vehicle === chosen.vehicle) : -1;
    choose(row < 0 ? null : { row, activity: chosen.activity });
  }

  function change(settings) {
    Object.assign(view, settings);
    draw();
  }

  /** Brings a choice, or some `marked` trips, into view, whatever hid them. */
  function show(choice, marked = null) {
    const ofDuties = Boolean(choice?.duty);
    [finder.value, rowKind.value] = ["", ofDuties ? "duties" : ""];
    onlyChanged.querySelector("input").checked = false;
    change({ choice, marked, ofDuties, onlyChanged: false });
    chart.element.focus();
  }

  attachKeyboard(chart, choose, ({ trip }) => trip);
  attachEditKeys(chart, commands, (text) => fill(holding, text));
  const tooltip = attachTooltip(chart, () => draft.plan);
  attachPointer(chart, choose, tooltip.hover);
  attachDragging(chart, commands, (focus) => {
    tooltip.hover(null);
    choose(focus);
  });
  attachUndoKeys(commands, signal);
  draft.addEventListener("change", () => change({ marked: null }));
  draw();
  const toolbar = h(
    "div",
    { class: "toolbar" },
    draft.original.drivers.length > 0 && labelled("Rows", rowKind),
    labelled("Find", finder),
    h("div", { class: "button-group" }, undo, redo, reset),
    onlyChanged,
    unmark,
    h(
      "div",
      { class: "actions finish" },
      button("Plan the rest around my edits", () => run(() => planTheRest(draft, jobName(job)))),
      savers,
    ),
  );
  const under = h("div", { class: "toolbar" }, marks, zoomButtons(chart));
  const reasons = fleetSection(draft, (trips) => show(null, new Set(trips)), show);
  const sides = h(
    "div",
    { class: "edit-sides" },
    h("div", { class: "stack" }, chart.element, under, holding, broken, why, reasons),
    h("div", { class: "edit-side" }, details, panel),
  );
  const parts = [toolbar, status, sides, tooltip.element];
  return [figures, h("section", { class: "card schedule workbench", "aria-label": "Edit" }, parts)];
}

export function editView(plan, context) {
  if (isActive(context.job)) {
    return emptyState("The search goes on", "Stop it or wait for its end, and then edit the plan.");
  }
  const draft = new PlanDraft(context.id, plan, context.date);
  const content = h("div", { class: "stack" }, loading("Pricing the plan…"));
  reporting(content, async () => {
    await draft.go(0);
    const count = await restoreHeld(draft);
    const told = `The search changed the type, depot or times of ${buses(count)} that you held. This draft puts them back; Undo gives the search's own.`;
    fill(content, count > 0 && callout("busy", told), workbench(draft, context));
  });
  return content;
}
