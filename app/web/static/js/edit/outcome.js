// What a draft costs and breaks, and the two ways to finish it.

import { ApiError, post, route } from "../service/api.js";
import { h } from "../ui/dom.js";
import { counted, number, signed } from "../ui/format.js";
import { button, callout, stats } from "../ui/parts.js";
import { go, href } from "../ui/router.js";

const MOST_LISTED = 50;
const LINK_RULES = ["overlap", "layover", "line_group"];
const KEPT_AS_IT_STANDS = {
  title: "Mend the broken links first",
  detail: "A plan like today's takes every link of its base as allowed, so these would stay.",
};

export function draftStats({ priced, original: { result } }) {
  const { cost, cost_change: change, vehicle_count: count, violations, figures } = priced;
  const against = (now, before) =>
    now === before ? "as planned" : `${signed(now - before)} against the plan`;
  return stats([
    { label: "Buses", value: number(count), note: against(count, result.vehicle_count) },
    {
      label: "Cost for the day",
      value: number(cost.total),
      note: change ? `${signed(change, 2)} against the plan` : "as planned",
    },
    {
      label: "Line changes",
      value: number(figures.line_changes),
      note: against(figures.line_changes, result.figures.line_changes),
    },
    { label: "Broken rules", value: number(violations.length), tone: violations.length && "bad" },
  ]);
}

/** Each broken rule, with a button that calls `show(choice)` where it lies on a trip. */
export function brokenRules({ violations }, show) {
  const item = ({ message, vehicle: bus, trip }) =>
    h(
      "li",
      {},
      message,
      " ",
      bus && trip && button("Show", () => show({ bus, trip }), { class: "quiet" }),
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

export async function save(draft) {
  const { violations } = draft.priced;
  const told = violations.slice(0, 5).map(({ message }) => message);
  const question = `Rules are broken in ${counted(violations.length, "place")}. Save all the same?`;
  if (told.length > 0 && !confirm([question, ...told].join("\n\n"))) return;
  go(href(["jobs", (await draft.save()).id, "schedule"]));
}

/** Plans again from the draft, which stays, with the edited and the locked buses held. */
export async function planTheRest(draft) {
  const { step, plan, priced } = draft;
  const hasBrokenLink = priced.violations.some(({ code }) => LINK_RULES.includes(code));
  if (hasBrokenLink && plan.result.rules?.like_today) throw new ApiError(KEPT_AS_IT_STANDS);
  const held = new Set([...step.locks, ...priced.vehicles.map(({ id }) => id)]);
  const blocks = plan.vehicles.map(({ id }) => id).filter((id) => held.has(id));
  const base = { vehicles: plan.result.vehicles };
  const name = `${(plan.result.name ?? "Plan").slice(0, 150)}, planned around edits`;
  const job = await post(route(["jobs", draft.id, "rerun"]), { base, locks: { blocks }, name });
  go(href(["jobs", job.id, "schedule"]));
}
