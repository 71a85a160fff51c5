// What a saving costs on the road: line changes, pull-outs, short layovers and lateness.

import { scatter } from "../charts/scatter.js";
import { h } from "../ui/dom.js";
import { counted, number, percent } from "../ui/format.js";
import { card } from "../ui/parts.js";
import { numberColumn, table, textColumn } from "../ui/table.js";
import { DIFFICULTY, LATENESS, LINE_CHANGES } from "./measures.js";

/** What a short layover is, and which delays the lateness rests on. */
export function definitions({ rules, delays }) {
  if (!rules || !delays) return null;
  const own = Object.keys(delays.line_mean_minutes).length;
  const others = own > 0 ? `, or by the minutes given for ${counted(own, "line")}` : "";
  return (
    `A short layover has under ${rules.preferred_layover_minutes} minutes ` +
    "of slack. A late departure waits over 3 minutes for its bus. Trips are assumed to overrun " +
    `at random, by ${delays.mean_percent}% of their time on average${others}.`
  );
}

/** Today's blocks, where they are priced, and each plan, with its saving against the first. */
function pointsOf(plans) {
  const { current } = plans.find(({ result }) => result).result;
  const today = current && { name: "Today", label: "Today", tone: "other", schedule: current };
  const others = plans.map(
    ({ name, result }, index) =>
      result && {
        name: `${index + 1}. ${name}`,
        label: `${index + 1}`,
        tone: "",
        schedule: result,
      },
  );
  const points = [today, ...others].filter(Boolean);
  const first = points[0].schedule.cost.total;
  return points.map((point) => ({
    ...point,
    saving: first ? 100 * (1 - point.schedule.cost.total / first) : 0,
  }));
}

function panel(points, measure, leastStep, joined) {
  const tick = (value) => number(value, Math.abs(value - Math.round(value)) < 0.01 ? 0 : 1);
  const across = { value: (point) => measure.value(point.schedule), label: tick, leastStep };
  const up = {
    value: (point) => point.saving,
    label: (value) => `${tick(value)}%`,
    leastStep: 0.1,
  };
  return h(
    "div",
    {},
    h("h3", {}, "Saving"),
    scatter(`Saving against ${measure.title.toLowerCase()}`, points, across, up, joined),
    h("p", { class: "axis-title" }, measure.title),
  );
}

/** The chart and table of `plans`, each `{name, result}`. `joined` draws them as steps of a series. */
export function tradeOffCard(plans, joined) {
  const results = plans.flatMap(({ result }) => result ?? []);
  if (results.length === 0 || results.some((result) => LATENESS.value(result) === null))
    return null;
  const points = pointsOf(plans);
  const { figures } = results[0];
  const isEstimate = (figures.saving_against_current ?? figures.saving_against_reference)?.estimate;
  const columns = [
    textColumn("Plan", (point) => point.name),
    numberColumn(
      "Saving",
      (point) => point.saving / 100,
      (share) => percent(share, 1),
    ),
    numberColumn("Cost", (point) => point.schedule.cost.total),
    numberColumn("Buses", (point) => point.schedule.vehicle_count),
    ...DIFFICULTY.map(({ title, value, digits }) =>
      numberColumn(
        title,
        (point) => value(point.schedule),
        (amount) => number(amount, digits),
      ),
    ),
  ];
  return card(
    "What the saving costs",
    `Higher is cheaper; further left is easier to run. The saving is against ${
      results[0].current ? "today's blocks" : "the first plan"
    }${isEstimate ? ", and is an estimate" : ""}.`,
    h(
      "div",
      { class: "small-charts" },
      panel(points, LINE_CHANGES, 1, joined),
      panel(points, LATENESS, 0.1, joined),
    ),
    table("What the saving costs", columns, points),
    h("p", { class: "muted" }, definitions(results[0])),
  );
}
