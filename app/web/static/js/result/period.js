// A period: its totals and fleet beside today's, and the choice of the day type that is shown.

import { h } from "../ui/dom.js";
import { buses, counted, day, gapPercent, NONE, number, signed } from "../ui/format.js";
import { byId } from "../ui/lists.js";
import {
  card,
  columns,
  headlines,
  labelled,
  lesserWarnings,
  noticeList,
  select,
  stats,
} from "../ui/parts.js";
import { reopen } from "../ui/router.js";
import { numberColumn, table, textColumn } from "../ui/table.js";
import { savingStat } from "./answer.js";
import { readPlan } from "./plan.js";

const WEEKDAY_NAMES = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

// The choice outlasts a change of section, and a running job's next result.
let chosenDate = null;

/** Its weekdays and its first date. */
export function dayTypeName({ dates }) {
  const used = new Set(dates.map((date) => (new Date(date).getUTCDay() + 6) % 7));
  const weekdays = WEEKDAY_NAMES.filter((_, at) => used.has(at)).join(" ");
  return dates.length === 1 ? day(dates[0]) : `${weekdays}, from ${dates[0]}`;
}

export const chosenDayType = ({ day_types: dayTypes }) =>
  dayTypes.find(({ dates }) => dates[0] === chosenDate) ?? dayTypes[0];

const inOrder = (dayTypes) => dayTypes.toSorted((a, b) => a.dates[0].localeCompare(b.dates[0]));

export function dayTypePicker(period) {
  const choices = inOrder(period.day_types).map((each) => [
    each.dates[0],
    `${dayTypeName(each)} · ${counted(each.dates.length, "date")}`,
  ]);
  const choose = (date) => {
    chosenDate = date;
    reopen();
  };
  const menu = select(choices, chosenDayType(period).dates[0], choose);
  return h("div", { class: "date-picker" }, labelled("Day type", menu));
}

function fleetCard(period) {
  const plans = period.day_types.map(({ plan }) => plan);
  const named = (key) => {
    const known = byId(plans.flatMap((plan) => plan[key]));
    return (id) => known.get(id)?.name || id;
  };
  const [typeName, depotName] = [named("vehicle_types"), named("depots")];
  const find = (totals, { type, depot }) =>
    totals.fleet.find((each) => each.type === type && each.depot === depot);
  const onlyToday = (period.current?.fleet ?? []).filter((each) => !find(period, each));
  const grid = table(
    "The fleet for the period",
    [
      textColumn("Type", (row) => typeName(row.type)),
      textColumn("Depot", (row) => depotName(row.depot)),
      numberColumn("This plan", (row) => find(period, row)?.vehicles ?? 0),
      period.current && numberColumn("Today", (row) => find(period.current, row)?.vehicles ?? 0),
      textColumn("All needed on", (row) => find(period, row)?.date),
    ].filter(Boolean),
    [...period.fleet, ...onlyToday],
  );
  const today = period.current ? `, against ${number(period.current.fleet_cost)} today` : "";
  return card(
    "The fleet for the period",
    "Every pull-out finds a bus in its depot, with those counted that are still out from the night.",
    grid,
    h(
      "p",
      { class: "muted" },
      `Keeping them on all dates costs ${number(period.fleet_cost)}${today}.`,
    ),
  );
}

function dayTypesCard(period) {
  const change = ({ plan }) => plan.current && -plan.figures.saving_against_current.amount;
  const grid = table(
    "Day types",
    [
      textColumn("Day type", dayTypeName),
      numberColumn("Dates", ({ dates }) => dates.length),
      numberColumn("Trips", ({ plan }) => plan.figures.trip_count),
      numberColumn("Buses", ({ plan }) => plan.vehicle_count),
      numberColumn("Cost per day", ({ plan }) => plan.cost.total),
      numberColumn("Against today", change, (value) => (value === null ? NONE : signed(value))),
    ],
    inOrder(period.day_types),
  );
  const moved = period.shifts.length > 0 && " A line that moves does so alike on all of them.";
  return card("Day types", `Dates with the same trips share a plan.${moved || ""}`, grid);
}

function periodSummary(period) {
  const dates = period.day_types.flatMap((each) => each.dates);
  const warnings = lesserWarnings(period.warnings);
  const proof = `proven within ${gapPercent(period.gap)} of the cheapest`;
  return [
    headlines(period.warnings),
    stats([
      {
        label: "Buses for the period",
        value: number(period.vehicle_count),
        note: period.current && `today ${buses(period.current.vehicle_count)}`,
      },
      {
        label: `Cost of ${counted(dates.length, "date")}`,
        value: number(period.cost.total),
        note: period.gap === null ? "no bound is proven" : proof,
      },
      savingStat("Period against today", period.saving_against_current, {
        whyNone: "needs a block on every trip",
        span: "in all",
      }),
    ]),
    columns(dayTypesCard(period), fleetCard(period)),
    warnings.length > 0 && card("Warnings for the period", null, noticeList(warnings, "warn")),
  ];
}

/** A section's `view` of a period shows the chosen day type. The first also shows the whole. */
export function byDayType(view, withSummary = false) {
  return (plan, context) => {
    const { period } = plan.result;
    if (!period) return view(plan, context);
    const dayPlan = readPlan({ ...chosenDayType(period).plan, seconds: plan.result.seconds });
    return [
      withSummary && periodSummary(period),
      dayTypePicker(period),
      view(dayPlan, { ...context, date: dayPlan.result.date }),
    ];
  };
}
