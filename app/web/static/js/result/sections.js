// The views of a result, which the page and the report share.

import { cardsView } from "../duties/cards.js";
import { dutiesView } from "../duties/view.js";
import { scheduleView } from "../gantt/view.js";
import { day } from "../ui/format.js";
import { changesView } from "./changes.js";
import { chargingView } from "./charging.js";
import { costsView } from "./costs.js";
import { loadsView } from "./loads.js";
import { mapView } from "./map.js";
import { byDayType } from "./period.js";
import { emptyRunsView } from "./runs.js";
import { sheetsView } from "./sheets.js";
import { summaryView } from "./summary.js";
import { usageView } from "./usage.js";
import { modelName } from "./words.js";

/** Each `view(plan, {query, signal, sectionHref})` gives the elements of its section. */
export const RESULT_SECTIONS = [
  { key: "summary", title: "Summary", view: summaryView },
  { key: "schedule", title: "Schedule", view: scheduleView },
  { key: "duties", title: "Duties", view: dutiesView, needs: "crew_figures" },
  { key: "buses", title: "Buses in use", view: usageView },
  { key: "charging", title: "Charging", view: chargingView, needs: "charging" },
  { key: "cost", title: "Cost", view: costsView },
  { key: "loads", title: "Loads", view: loadsView },
  { key: "changes", title: "Changes", view: changesView },
  { key: "runs", title: "Empty runs", view: emptyRunsView },
  { key: "map", title: "Map", view: mapView },
  { key: "sheets", title: "Bus sheets", view: sheetsView },
  { key: "cards", title: "Duty cards", view: cardsView, needs: "crew_figures" },
].map((section, at) => ({ ...section, view: byDayType(section.view, at === 0) }));

/** Of `sections`, those that `result` has the field for that they need. */
export const sectionsOf = (sections, result) =>
  sections.filter(({ needs }) => !needs || result?.[needs]);

/** The line under a plan's name. */
export function describePlan({ date, period, model, rules, shifts, trip_shifts: tripShifts }) {
  const parts = [
    period ? `${day(period.first)} to ${day(period.last)}` : date && day(date),
    modelName(model),
    rules?.like_today && "like today",
    shifts?.length && "lines shifted",
    tripShifts?.length && "trips shifted",
  ];
  return parts.filter(Boolean).join(" · ");
}
