// The list of plans, kept up to date, from which some can be picked to compare.

import { modelName } from "../result/words.js";
import { pause, read, route } from "../service/api.js";
import { reporting } from "../service/problems.js";
import { h } from "../ui/dom.js";
import { gapPercent, moment, NONE } from "../ui/format.js";
import { button, emptyState, pageHeading } from "../ui/parts.js";
import { go, href, show } from "../ui/router.js";
import { numberColumn, table, textColumn } from "../ui/table.js";
import { isActive, jobName, statusBadge } from "./status.js";

const POLL_MILLISECONDS = { active: 2000, idle: 10_000 };

const newPlanLink = () => h("a", { class: "button primary", href: href(["new"]) }, "New plan");

async function readPages(count, signal) {
  const jobs = [];
  let cursor = null;
  for (let page = 0; page === 0 || (page < count && cursor); page += 1) {
    const answer = await read(route(["jobs"], { cursor }), signal);
    jobs.push(...answer.items);
    cursor = answer.next_cursor;
  }
  return { jobs, hasMore: cursor !== null };
}

function jobTable(jobs, picked, pick) {
  const name = (job) =>
    h(
      "span",
      { class: "job-name" },
      h("input", {
        type: "checkbox",
        id: `pick-${job.id}`,
        "aria-label": `Compare ${jobName(job)}`,
        checked: picked.has(job.id),
        onchange: (event) => pick(job.id, event.target.checked),
      }),
      h("a", { href: href(["jobs", job.id]) }, jobName(job)),
    );
  const columns = [
    textColumn("Plan", name),
    textColumn("Status", statusBadge),
    textColumn("Day", (job) => job.date ?? NONE),
    numberColumn("Buses", (job) => job.vehicle_count),
    numberColumn("Cost", (job) => job.progress.cost),
    numberColumn("Proven gap", (job) => job.progress.gap, gapPercent),
    textColumn("What may change", (job) => modelName(job.model)),
    textColumn("Made", (job) => moment(job.created_at)),
  ];
  return table("Plans", columns, jobs);
}

/** The list under `title`. The plans named in the URL's `picked` start ticked. */
export async function listView(main, { query, signal }, title = "Plans") {
  const picked = new Set(query.get("picked")?.split(","));
  const content = h("div");
  const openComparison = () => go(href(["compare"], { jobs: [...picked].join(",") }));
  const compare = button("Compare", openComparison, { disabled: picked.size < 2 });
  let [pageCount, drawn] = [1, ""];

  function pick(id, on) {
    if (on) picked.add(id);
    else picked.delete(id);
    compare.disabled = picked.size < 2;
  }

  function showOlder() {
    pageCount += 1;
    reporting(content, refresh);
  }

  function listing({ jobs, hasMore }) {
    if (jobs.length === 0) {
      return emptyState(
        "No plans yet",
        "A timetable is all that the first one needs.",
        newPlanLink(),
      );
    }
    const older = hasMore && button("Show older plans", showOlder);
    return h("div", { class: "card" }, jobTable(jobs, picked, pick), older);
  }

  async function refresh() {
    const list = await readPages(pageCount, signal);
    const text = JSON.stringify(list);
    if (text !== drawn) show(content, listing(list));
    drawn = text;
    return list.jobs.some(isActive) ? "active" : "idle";
  }

  let pace = await refresh();
  const hint = "Tick two or more to see them side by side.";
  show(main, pageHeading(title, hint, compare, newPlanLink()), content);
  for (;;) {
    await pause(POLL_MILLISECONDS[pace], signal);
    pace = await refresh();
  }
}
