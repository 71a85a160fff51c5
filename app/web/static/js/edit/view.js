// The workbench: the Gantt chart of a draft, which the service prices and checks at each edit.

import { legend } from "../charts/plot.js";
import { GanttChart } from "../gantt/chart.js";
import { attachKeyboard, attachPointer } from "../gantt/controls.js";
import { activityDetails } from "../gantt/details.js";
import { ganttRows, search } from "../gantt/rows.js";
import { zoomButtons } from "../gantt/view.js";
import { reporting } from "../service/problems.js";
import { tick } from "../start/fields.js";
import { fill, h, uniqueId } from "../ui/dom.js";
import { byId } from "../ui/lists.js";
import { button, callout, emptyState, labelled, loading, noticeList } from "../ui/parts.js";
import { commandsOf, find } from "./commands.js";
import { attachDragging, attachEditKeys, attachUndoKeys, choiceAt } from "./controls.js";
import { PlanDraft } from "./draft.js";
import { brokenRules, draftStats, planTheRest, save } from "./outcome.js";
import { offerButtons, tripPanel } from "./panel.js";

const HELP =
  "Click a trip to see which buses can take it. Drag it to another bus; hold Shift to swap tails. " +
  "Keys: arrows choose; M picks up the trip, R the rest, T the tail, and Enter drops it; " +
  "S splits; L locks; comma and full stop shift; Ctrl+Z undoes.";
const NOT_KEPT = "This browser cannot keep the draft. Save it before you leave.";
const LEGEND = [
  ["edited", "Edited"],
  ["free", "Can take the trip"],
  ["broken", "Breaks a rule"],
];
const SETTLE_MILLISECONDS = 120;

/** The draft's rows. With `withEarlier`, each edited bus has its planned day below it. */
function rowsOf({ plan, priced, original, step }, found, withEarlier) {
  const [edited, earlier] = [byId(priced.vehicles), byId(original.vehicles)];
  const faulty = new Set(priced.violations.map(({ vehicle }) => vehicle));
  return ganttRows(plan, "type", null).flatMap((row) => {
    if (!row.vehicle) return [row];
    const { id, activities } = row.vehicle;
    const states = { edited: edited.has(id), locked: step.locks.includes(id) };
    const own = { ...row, ...states, broken: faulty.has(id) };
    if (withEarlier && !own.edited) return [];
    if (found && !own.edited && !activities.some((it) => found.has(it))) return [];
    return withEarlier && earlier.has(id) ? [own, { vehicle: earlier.get(id), was: true }] : [own];
  });
}

function workbench(draft, signal) {
  const [figures, status, broken] = [h("div"), h("div"), h("div", { role: "status" })];
  const details = h("p", { class: "gantt-details", id: uniqueId(), "aria-live": "polite" });
  const holding = h("p", { class: "muted", role: "status" });
  const panel = h("div", { class: "edit-panel" });
  const chart = new GanttChart(draft.original, {
    tabindex: 0,
    role: "application",
    "aria-label": "Gantt chart to edit",
    "aria-describedby": details.id,
  });
  const view = { choice: null, find: "", withEarlier: false, timer: 0 };
  const run = (action) => reporting(fill(status), action);
  const commands = commandsOf(draft, run, (choice) => Object.assign(view, { choice }));
  const [undo, redo] = [button("Undo", commands.undo), button("Redo", commands.redo)];
  const reset = button("Start over", commands.reset, { class: "quiet" });
  const saving = button("Save as a new plan", () => run(() => save(draft)), { class: "primary" });

  async function showOffers(choice, element) {
    const offers = await draft.offers(choice.bus, choice.trip);
    if (!element.isConnected) return;
    const take = (move, bus) => commands.move(choice, move, bus);
    fill(element, offerButtons(offers, take));
    chart.mark({ free: new Set(offers.map(({ vehicle }) => vehicle)) });
  }

  function choose(focus) {
    const choice = choiceAt(chart, focus);
    const offers = h("div", { class: "actions" }, loading("Looking…"));
    const hadFocus = panel.contains(document.activeElement);
    view.choice = choice;
    chart.setFocus(focus);
    chart.mark({ free: null });
    const vehicle = focus && chart.rows[focus.row].vehicle;
    fill(details, focus ? activityDetails(draft.plan, vehicle, focus.activity) : HELP);
    fill(panel, choice && tripPanel(draft, choice, find(draft.plan, choice), commands, offers));
    if (hadFocus) chart.element.focus({ preventScroll: true });
    clearTimeout(view.timer);
    const look = () => reporting(offers, () => showOffers(choice, offers));
    if (choice) view.timer = setTimeout(look, SETTLE_MILLISECONDS);
  }

  function show(choice) {
    const found = find(draft.plan, choice);
    const row = found ? chart.rows.findIndex(({ vehicle }) => vehicle === found.vehicle) : -1;
    choose(row < 0 ? null : { row, activity: found.activity });
  }

  function draw() {
    const { plan, priced } = draft;
    const found = search(plan, view.find);
    const spots = priced.violations.map(({ vehicle: bus, trip }) => find(plan, { bus, trip }));
    chart.mark({
      rows: rowsOf(draft, found, view.withEarlier),
      found,
      broken: new Set(spots.map((spot) => spot?.activity)),
    });
    fill(figures, draftStats(draft));
    fill(
      broken,
      brokenRules(priced, show),
      priced.warnings.length > 0 && noticeList(priced.warnings, "warn"),
      draft.isKept === false && callout("warn", NOT_KEPT),
    );
    [undo.disabled, redo.disabled] = [!draft.canGo(-1), !draft.canGo(1)];
    [saving.disabled, reset.disabled] = [!draft.isEdited, !draft.isEdited];
    const holder = plan.vehicles.find(({ id }) => find(plan, { ...view.choice, bus: id }));
    show(find(plan, view.choice) ? view.choice : { ...view.choice, bus: holder?.id });
  }

  function change(settings) {
    Object.assign(view, settings);
    draw();
  }

  attachKeyboard(chart, choose);
  attachEditKeys(chart, commands, (text) => fill(holding, text));
  attachPointer(chart, choose, () => null);
  attachDragging(chart, commands, choose);
  attachUndoKeys(commands, signal);
  draft.addEventListener("change", draw);
  draw();
  const oninput = (event) => change({ find: event.target.value });
  const toolbar = h(
    "div",
    { class: "toolbar" },
    labelled("Find", h("input", { type: "search", oninput })),
    h("div", { class: "button-group" }, undo, redo),
    tick({}, (withEarlier) => change({ withEarlier }), "Only what changed"),
    legend(LEGEND),
    zoomButtons(chart),
  );
  const finish = h(
    "div",
    { class: "actions" },
    saving,
    button("Plan the rest around my edits", () => run(() => planTheRest(draft))),
    reset,
  );
  const parts = [toolbar, chart.element, details, holding, broken, panel, status, finish];
  return [figures, h("section", { class: "card schedule workbench", "aria-label": "Edit" }, parts)];
}

export function editView(plan, { id, signal }) {
  if (plan.result.period) {
    return emptyState("A period cannot be edited", "Plan one of its days, and edit that.");
  }
  if (!plan.result.final) {
    return emptyState("The search goes on", "Stop it or wait for its end, and then edit the plan.");
  }
  const draft = new PlanDraft(id, plan);
  const content = h("div", { class: "stack" }, loading("Pricing the plan…"));
  reporting(content, async () => {
    await draft.go(0);
    fill(content, workbench(draft, signal));
  });
  return content;
}
