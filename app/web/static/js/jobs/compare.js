// Two or more jobs side by side: their figures, and the settings that differ.

import { bars } from "../charts/bars.js";
import { tradeOffCard } from "../result/difficulty.js";
import {
  CREW_COST,
  costParts,
  DIFFICULTY,
  provenGap,
  TOTAL_COST,
  USAGE,
} from "../result/measures.js";
import { readPlan } from "../result/plan.js";
import { studyCard } from "../result/study.js";
import { pause, post, read, route } from "../service/api.js";
import { reporting } from "../service/problems.js";
import { INPUTS } from "../start/settings.js";
import { h } from "../ui/dom.js";
import { counted, duration, gapPercent, NONE, number, percent, signed } from "../ui/format.js";
import { greatest, sum } from "../ui/lists.js";
import { button, callout, card, disclosure, pageHeading } from "../ui/parts.js";
import { href, show } from "../ui/router.js";
import { numberColumn, table, textColumn } from "../ui/table.js";
import { besideChart } from "./beside.js";
import { differences } from "./differences.js";
import { listView } from "./list.js";
import { isActive, jobName, statusBadge } from "./status.js";

const POLL_MILLISECONDS = 3000;
const TITLES = new Map([
  ["trade-off", "The trade-off"],
  ["electric", "The electric study"],
]);

const saving = (title, name) => ({
  title,
  value: ({ figures }) => figures[name],
  show: (saved) => `${number(saved.percent, 1)}%${saved.estimate ? " (estimate)" : ""}`,
});

const OUTCOMES = [
  saving("Saving against today", "saving_against_current"),
  saving("Saving against the reference", "saving_against_reference"),
  { title: "Proven gap", value: provenGap, show: gapPercent },
  { title: "Search time", value: (result) => result.seconds, show: duration },
];

const CHANGES = [
  { title: "Trips split", value: ({ figures }) => figures.trips_split },
  { title: "Trips with another type", value: ({ figures }) => figures.trips_changed_type },
  { title: "Trips overloaded", value: ({ figures }) => figures.trips_overloaded },
  { title: "Lines shifted", value: (result) => result.shifts.length },
  { title: "Trips shifted", value: (result) => result.trip_shifts?.length ?? 0 },
];

/** The job with its request and result. What cannot have changed since `known` is kept. */
async function readJob(id, known, signal) {
  if (known && !isActive(known.job)) return known;
  const job = await read(route(["jobs", id]), signal);
  if (known?.job.event_number === job.event_number) return known;
  const [request, result] = await Promise.all([
    known?.request ?? read(route(["jobs", id, "request"]), signal),
    job.has_result ? read(route(["jobs", id, "result"]), signal) : null,
  ]);
  return { job, request, result };
}

async function readUploadNames(signal) {
  const pages = await Promise.all(INPUTS.map(({ resource }) => read(route([resource]), signal)));
  return new Map(pages.flatMap(({ items }) => items.map(({ id, name }) => [id, name])));
}

function typeMeasures(results) {
  // Two plans may use one id for different buses.
  const label = ({ id, name, capacity }) => `${name || id} (${counted(capacity, "place")})`;
  const labels = new Set(results.flatMap((result) => result.vehicle_types.map(label)));
  return [...labels].map((text) => ({
    title: `Buses: ${text}`,
    value: ({ vehicle_types: types, figures }) =>
      sum(types, (type) => (label(type) === text ? figures.vehicles_by_type[type.id] : 0)),
  }));
}

function figureCell({ value, show: write, digits }, result, first) {
  const amount = result && value(result);
  if (amount === null) return NONE;
  if (write) return write(amount);
  const change =
    first && result !== first && value(first) !== null ? signed(amount - value(first), digits) : "";
  return [number(amount, digits), h("small", { class: "change" }, /[1-9]/.test(change) && change)];
}

const numberedName = (job, index) => `${index + 1}. ${jobName(job)}`;

const planHeader = ({ job }, index) => [
  h("a", { href: href(["jobs", job.id]) }, numberedName(job, index)),
  job.status !== "succeeded" && h("div", {}, statusBadge(job)),
];

function sideBySide(label, plans, rows, cell) {
  const columns = plans.map((plan, index) =>
    numberColumn(
      planHeader(plan, index),
      (row) => cell(row, plan, index),
      (content) => content,
    ),
  );
  const rowClass = (row) => row === TOTAL_COST && "total";
  const element = table(label, [textColumn(label, (row) => row.title), ...columns], rows, {
    rowClass,
  });
  element.classList.add("side-by-side");
  return element;
}

/** How much cheaper each plan is than the dearest. The totals are too alike to tell apart as bars. */
function savingBars(plans, results) {
  const dearest = greatest(results, TOTAL_COST.value);
  const bar = ({ job, result }, index) => {
    const value = result ? dearest - result.cost.total : 0;
    const text =
      value < 0.5 ? "the dearest" : `${number(value)} less (${percent(value / dearest, 1)})`;
    const lacking = isActive(job) ? "not yet" : "no schedule";
    return { label: numberedName(job, index), value, text: result ? text : lacking };
  };
  return bars(plans.map(bar));
}

function comparison(plans, uploadNames, kind) {
  const isTradeOff = kind === "trade-off";
  const results = plans.flatMap(({ result }) => result ?? []);
  const [vehicles, ...usage] = USAGE;
  const drivers = results.some(CREW_COST.value) ? [CREW_COST] : [];
  const measures = [TOTAL_COST, ...drivers, vehicles, ...OUTCOMES, ...typeMeasures(results)];
  const figures = (label, rows) =>
    sideBySide(label, plans, rows, (row, { result }) => figureCell(row, result, plans[0].result));
  const settings = differences(plans, uploadNames);
  const named = plans.map(({ job, result }) => ({
    name: job.scenario ?? jobName(job),
    result,
    active: isActive(job),
  }));
  const days = new Set(results.map(({ date, figures }) => `${date} ${figures.trip_count}`));
  return [
    days.size > 1 && callout("warn", "These plans are not for the same day or the same trips."),
    kind === "electric" && studyCard(named),
    !TITLES.has(kind) &&
      card("Saving for the day", "Against the dearest of these plans.", savingBars(plans, results)),
    days.size === 1 && kind !== "electric" && tradeOffCard(named, isTradeOff),
    plans.length === 2 &&
      results.length === 2 &&
      card(
        "Bus by bus",
        "Each bus of the second plan that differs, above the most similar bus of the first.",
        disclosure("Show the buses", () => besideChart(...results.map(readPlan))),
      ),
    card(
      "Settings that differ",
      settings.length === 0 && "None.",
      settings.length > 0 && sideBySide("Setting", plans, settings, (row, _, at) => row.texts[at]),
    ),
    card(
      "Outcome",
      "Small figures give the change from the first plan.",
      figures("Outcome", measures),
    ),
    card(
      "In detail",
      null,
      figures("Figure", [...costParts(...results), ...usage, ...DIFFICULTY, ...CHANGES]),
    ),
  ];
}

export async function compareView(main, visit) {
  const ids = visit.query.get("jobs")?.split(",") ?? [];
  if (ids.length < 2) return listView(main, visit, "Choose plans to compare");
  const { signal } = visit;
  const uploadNames = await readUploadNames(signal);
  const kind = visit.query.get("kind");
  const picker = href(["compare"], { picked: ids.join(",") });
  const status = h("div");
  const stopAll = () => Promise.all(ids.map((id) => post(route(["jobs", id, "cancel"]))));
  const stop = button("Stop all and keep the best", () => reporting(status, stopAll));
  for (let plans = []; ; await pause(POLL_MILLISECONDS, signal)) {
    plans = await Promise.all(ids.map((id, index) => readJob(id, plans[index], signal)));
    const running = plans.some(({ job }) => isActive(job));
    show(
      main,
      pageHeading(
        TITLES.get(kind) ?? `${ids.length} plans compared`,
        running && "Some are still running; their figures are the best so far.",
        running && stop,
        h("a", { class: "button", href: picker }, "Choose others"),
      ),
      h("div", { class: "stack" }, status, comparison(plans, uploadNames, kind)),
    );
    if (!running) return;
  }
}
