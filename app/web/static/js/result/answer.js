// The answer in four figures: buses, cost, and the saving against today and the reference.

import { h } from "../ui/dom.js";
import { buses, counted, gapPercent, NONE, number } from "../ui/format.js";
import { badge, stats } from "../ui/parts.js";
import { hasPenalties, provenGap } from "./measures.js";

function busesSaved(count) {
  if (count === 0) return "as many buses";
  return `${buses(Math.abs(count))} ${count > 0 ? "fewer" : "more"}`;
}

export function savingStat(label, saving, { whyNone, caveat = "", span = "a day" }) {
  if (!saving) return { label, value: NONE, note: whyNone };
  const title = [label, saving.estimate && badge("Estimate", "warn")];
  const vehicles = busesSaved(saving.vehicles) + caveat;
  if (Math.abs(saving.amount) < 0.5) return { label: title, value: "Same cost", note: vehicles };
  const direction = saving.amount > 0 ? "less" : "more";
  const digits = Math.abs(saving.percent) < 0.1 ? 2 : 1;
  return {
    label: title,
    value: [`${number(Math.abs(saving.percent), digits)}% `, h("small", {}, direction)],
    note: `${number(Math.abs(saving.amount))} ${direction} ${span}, ${vehicles}`,
    tone: saving.amount > 0 ? "good" : "bad",
  };
}

function proof(result) {
  const gap = provenGap(result);
  if (gap === null && result.cost.crew) return `of which ${number(result.cost.crew)} for drivers`;
  if (gap === null) return "no bound is proven";
  const best = hasPenalties(result) ? "the best, with penalties" : "the cheapest";
  return gap < 1e-9 ? `proven ${best}` : `proven within ${gapPercent(gap)} of ${best}`;
}

export function answer(result) {
  const { figures, crew_figures: crew } = result;
  const drivers = crew ? `, with ${counted(crew.duty_count, "duty", "duties")}` : "";
  const against = crew ? "Buses against" : "Against";
  return stats([
    {
      label: "Buses",
      value: number(result.vehicle_count),
      note: `for ${counted(figures.trip_count, "trip")}${drivers}`,
    },
    { label: "Cost for the day", value: number(result.cost.total), note: proof(result) },
    savingStat(`${against} today`, figures.saving_against_current, {
      whyNone: "needs a block on every trip",
      caveat: result.current?.violations.length ? "; today's blocks break rules" : "",
    }),
    savingStat(`${against} reference`, figures.saving_against_reference, {
      whyNone: "today's types and times allow no schedule",
    }),
  ]);
}
