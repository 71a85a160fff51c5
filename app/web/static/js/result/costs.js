// The cost by part, beside today's and the reference's.

import { bars } from "../charts/bars.js";
import { h } from "../ui/dom.js";
import { number, percent } from "../ui/format.js";

import { card, columns } from "../ui/parts.js";
import { comparableCost, costParts } from "./measures.js";
import { baselines } from "./plan.js";
import { baselineTable } from "./summary.js";

function partBars(result) {
  const schedules = [{ title: "This plan", cost: result.cost }, ...baselines(result)];
  const amounts = costParts(result).flatMap((part) => schedules.map(part.value));
  return costParts(result).map((part) => {
    const share = `${percent(part.value(result) / (result.cost.total || 1))} of the plan's cost`;
    const items = schedules.map((schedule, index) => ({
      label: schedule.title,
      value: part.value(schedule),
      text: number(part.value(schedule)),
      tone: index > 0 ? "other" : "",
    }));
    return [h("h3", {}, part.title, h("span", { class: "muted" }, share)), bars(items, amounts)];
  });
}

function penaltyNote({ penalties }) {
  const charged = Object.entries(penalties).filter(([, amount]) => amount > 0);
  const list = charged.map(([name, amount]) => `${name.replaceAll("_", " ")} ${number(amount)}`);
  const text = `Penalties steered the search and are not in the cost: ${list.join(", ")}.`;
  return charged.length > 0 && h("p", { class: "muted" }, text);
}

export function costsView({ result }) {
  return columns(
    card("Cost by part", "For one day, in the currency of your costs.", partBars(result)),
    card(
      "The same in figures",
      "Time in a depot is free.",
      baselineTable("Cost by part", result, [...costParts(result), comparableCost(result)]),
      result.cost.crew > 0 && h("p", {}, `The drivers cost ${number(result.cost.crew)} more.`),
      penaltyNote(result),
    ),
  );
}
