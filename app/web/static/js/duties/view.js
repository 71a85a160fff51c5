// The duties of a plan: their figures beside today's, their chart, and their table.

import { fill, h } from "../ui/dom.js";
import { clock, duration, gapPercent, number, signed } from "../ui/format.js";
import { card, columns, disclosure, labelled, noticeList, select, stats } from "../ui/parts.js";
import { remember } from "../ui/router.js";
import { numberColumn, table, textColumn } from "../ui/table.js";
import { dutyChart } from "./chart.js";
import { readDuties } from "./roster.js";

const figure = (title, name, digits = 1) => ({ title, digits, value: (it) => it.figures[name] });

const measures = ({ duties_by_type: types }) => [
  { title: "Drivers' cost", value: ({ cost }) => cost },
  figure("Duties", "duty_count", 0),
  ...Object.keys(types).map((type) => ({
    title: `Duties of type ${type}`,
    value: ({ figures }) => figures.duties_by_type[type],
  })),
  figure("Duties with a break of over 2 hours", "split_duties", 0),
  figure("Hours paid", "paid_hours"),
  figure("Hours driving", "driving_hours"),
  figure("Paid per driving hour", "paid_per_driving_hour", 2),
  figure("Hours travelling", "travel_hours"),
  figure("Hours of overtime", "overtime_hours"),
  figure("Hours making up the guarantee", "guarantee_hours"),
];

export function crewProof({ cost, crew_bound: bound }) {
  if (bound === null) return "no bound is proven";
  if (cost.crew - bound < 0.011) return "none are cheaper for these buses";
  return `none are over ${gapPercent(1 - bound / cost.crew)} cheaper for these buses`;
}

function headline(result) {
  const { crew_figures: figures, cost } = result;
  const types = Object.entries(figures.duties_by_type).map(([type, count]) => `${count} ${type}`);
  return stats([
    { label: "Duties", value: number(figures.duty_count), note: types.join(", ") },
    { label: "Drivers' cost", value: number(cost.crew), note: crewProof(result) },
    {
      label: "Paid per driving hour",
      value: number(figures.paid_per_driving_hour, 2),
      note: `${number(figures.paid_hours)} hours paid`,
    },
    { label: "With the buses", value: number(cost.total), note: "for the day" },
  ]);
}

function figuresCard({ cost, crew_figures: figures, current_duties: today }) {
  const plan = { cost: cost.crew, figures };
  const column = (title, value, show) =>
    numberColumn(title, value, (amount, measure) => show(amount, measure.digits));
  const compared = today && [
    column("Today", ({ value }) => value(today), number),
    column("Against today", ({ value }) => value(plan) - value(today), signed),
  ];
  const all = [
    textColumn("Figure", ({ title }) => title),
    column("This plan", ({ value }) => value(plan), number),
    ...(compared || []),
  ];
  const lead = today && "Today is your own duties, priced by the same rules.";
  return card("The duties in figures", lead, table("Duties in figures", all, measures(figures)));
}

function todayCard({ legal_count: legal, figures, violations }) {
  return card(
    "Today's duties",
    `${number(legal)} of ${number(figures.duty_count)} obey these rules.`,
    noticeList(violations, "warn"),
  );
}

function dutyTable(duties) {
  const minutes = (title, name) =>
    numberColumn(
      title,
      (duty) => duty[name],
      (value) => (value ? duration(60 * value) : ""),
    );
  const all = [
    textColumn("Duty", ({ id }) => id),
    textColumn("Type", ({ type }) => type),
    textColumn("Depot", ({ depotName }) => depotName),
    numberColumn("On", ({ start }) => start, clock),
    numberColumn("Off", ({ end }) => end, clock),
    numberColumn("Pieces", ({ pieces }) => pieces.length),
    minutes("Work", "work_minutes"),
    minutes("Paid", "paid_minutes"),
    minutes("Overtime", "overtime_minutes"),
    numberColumn("Cost", ({ cost }) => cost),
  ];
  return table("Duties", all, duties, { limit: 50 });
}

export function dutiesView(plan, { query, sectionHref }) {
  const { result } = plan;
  const today = result.current_duties;
  const links = {
    duty: (duty) => sectionHref("cards", { duty }),
    piece: ({ vehicle, start }) => sectionHref("schedule", { bus: vehicle, at: start }),
  };
  const chart = h("div", { class: "stack" });

  function draw(whose) {
    const isToday = whose === "today";
    const duties = readDuties(plan, isToday ? today.duties : result.duties);
    const asTable = disclosure("Show as a table", () => dutyTable(duties));
    fill(chart, dutyChart(duties, isToday ? null : links), asTable);
  }

  function choose(whose) {
    remember({ whose });
    draw(whose);
  }

  const shown = today && query.get("whose") === "today" ? "today" : "plan";
  const choices = Object.entries({ plan: "This plan", today: "Today" });
  draw(shown);
  return [
    headline(result),
    card(
      "Duty chart",
      "A piece opens its bus in the schedule, and a duty opens its card.",
      today && h("div", { class: "toolbar" }, labelled("Show", select(choices, shown, choose))),
      chart,
    ),
    today ? columns(figuresCard(result), todayCard(today)) : figuresCard(result),
  ];
}
