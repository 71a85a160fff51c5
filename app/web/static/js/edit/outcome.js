// What a draft costs and breaks, and the two ways to finish it.

import { tripsOf } from "../result/plan.js";
import { ApiError, post, route } from "../service/api.js";
import { h } from "../ui/dom.js";
import { counted, number, signed } from "../ui/format.js";
import { button, callout, stats } from "../ui/parts.js";
import { go, href } from "../ui/router.js";
import { restored } from "./moves.js";

const MOST_LISTED = 50;
const LINK_RULES = ["overlap", "layover", "line_group"];
const BATTERY_RULES = ["battery_reserve", "night_charge"];
const CANNOT_BE_CHARGED =
  "An edited bus runs short of energy, and will keep all its trips. Unless another type or a charger that others use now helps, no plan will be found. Go on?";
const KEPT_AS_IT_STANDS = {
  title: "Mend the broken links first",
  detail: "A plan like today's takes every link of its base as allowed, so these would stay.",
};

const DUTIES_ARE_LOST = "Planning again makes all duties anew, also those that you edited. Go on?";

const heldKey = (id, date) => `omloop-held-${id}${date ? `-${date}` : ""}`;

export function draftStats({ priced, plan, original: { result } }) {
  const { cost, cost_change: change, vehicle_count: count, violations, figures } = priced;
  const against = (now, before) =>
    now === before ? "as planned" : `${signed(now - before)} against the plan`;
  const figure = (label, now, before) => ({
    label,
    value: number(now),
    note: against(now, before),
  });
  const duties = figure("Duties", plan.result.duties.length, result.duties?.length);
  const lineChanges = figure("Line changes", figures.line_changes, result.figures.line_changes);
  return stats([
    figure("Buses", count, result.vehicle_count),
    {
      label: "Cost for the day",
      value: number(cost.total),
      note: change ? `${signed(change, 2)} against the plan` : "as planned",
    },
    result.crew_figures ? duties : lineChanges,
    { label: "Broken rules", value: number(violations.length), tone: violations.length && "bad" },
  ]);
}

/** Each broken rule, with a button that calls `show(choice)` where it lies on a trip or duty. */
export function brokenRules({ violations }, show) {
  const item = ({ code, message, vehicle: bus, trip, duty }) =>
    h(
      "li",
      {},
      message,
      " ",
      (duty || (bus && trip)) &&
        button("Show", () => show({ code, bus, trip, duty }), { class: "quiet" }),
    );
  const more = violations.length - MOST_LISTED;
  const items = [
    violations.slice(0, MOST_LISTED).map(item),
    more > 0 && h("li", {}, `${more} more`),
  ];
  return (
    violations.length > 0 && callout("bad", h("ul", { class: "broken-rules", tabindex: 0 }, items))
  );
}

/** Then opens the `section` of the new plan. */
export async function save(draft, section) {
  const { violations } = draft.priced;
  const told = violations.slice(0, 5).map(({ message }) => message);
  const question = `Rules are broken in ${counted(violations.length, "place")}. Save all the same?`;
  if (told.length > 0 && !confirm([question, ...told].join("\n\n"))) return;
  go(href(["jobs", (await draft.save()).id, section]));
}

/** Plans again from the draft, which stays, with the edited and the locked buses held. */
export async function planTheRest(draft, title) {
  const { step, plan, priced } = draft;
  const hasBrokenLink = priced.violations.some(({ code }) => LINK_RULES.includes(code));
  if (hasBrokenLink && plan.result.rules?.like_today) throw new ApiError(KEPT_AS_IT_STANDS);
  const runsShort = priced.violations.some(({ code }) => BATTERY_RULES.includes(code));
  if (runsShort && !confirm(CANNOT_BE_CHARGED)) return;
  if (step.duties.length > 0 && !confirm(DUTIES_ARE_LOST)) return;
  const held = new Set([...step.locks, ...priced.vehicles.map(({ id }) => id)]);
  const blocks = plan.vehicles.map(({ id }) => id).filter((id) => held.has(id));
  const base = { vehicles: plan.result.vehicles };
  const name = `${title.replace(/, (edited|planned around edits)$/, "").slice(0, 150)}, planned around edits`;
  const changes = { base, locks: { blocks }, name, labels: { planned_from: draft.id } };
  const job = await post(route(["jobs", draft.id, "rerun"]), changes);
  const wishes = plan.vehicles
    .filter(({ id }) => held.has(id))
    .map((bus) => {
      const trips = tripsOf(bus).map(({ trip, start }) => [trip, start]);
      return { id: bus.id, type: bus.type, depot: bus.depot, trips };
    });
  sessionStorage.setItem(heldKey(job.id, draft.date), JSON.stringify(wishes));
  go(href(["jobs", job.id, "edit"]));
}

/** A lock keeps only the order of trips. So the plan around some edits opens with a draft that
 * locks those buses again, and gives them back their types, depots and times. Tells how many
 * needed that. */
export async function restoreHeld(draft) {
  const key = heldKey(draft.id, draft.date);
  const wishes = JSON.parse(sessionStorage.getItem(key)) ?? [];
  const pairs = wishes.flatMap((held) => {
    const runsAll = (bus) =>
      held.trips.every(([id]) => bus.activities.some(({ trip }) => trip === id));
    const { vehicles } = draft.plan;
    const bus = [...vehicles.filter(({ id }) => id === held.id), ...vehicles].find(runsAll);
    return bus ? [[bus, held]] : [];
  });
  const buses = pairs.flatMap(([bus, held]) => restored(bus, held));
  if (pairs.length > 0) await draft.edit(() => ({ buses, locks: pairs.map(([{ id }]) => id) }));
  sessionStorage.removeItem(key);
  return buses.length;
}
