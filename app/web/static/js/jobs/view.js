// One job: its search while it runs, and the views of its result.

import { editView } from "../edit/view.js";
import { byDayType } from "../result/period.js";
import { readPlan } from "../result/plan.js";
import { describePlan, RESULT_SECTIONS, sectionsOf } from "../result/sections.js";
import { pause, post, read, remove, route } from "../service/api.js";
import { followJob } from "../service/events.js";
import { problemBox, reporting } from "../service/problems.js";
import { fill, h } from "../ui/dom.js";
import { button, callout, emptyState, loading, pageHeading, tabs } from "../ui/parts.js";
import { currentRoute, go, href, reopen, show } from "../ui/router.js";
import { besideView } from "./beside.js";
import { downloadsView } from "./downloads.js";
import { progressView, Watch } from "./progress.js";
import { isActive, jobName, parentOf, statusBadge } from "./status.js";

const POLL_MILLISECONDS = 1000;
const PROGRESS = { key: "progress", title: "Progress" };
const DOWNLOADS = { key: "downloads", title: "Downloads", view: downloadsView };
const EDIT = { key: "edit", title: "Edit", view: byDayType(editView) };
const BESIDE = { key: "beside", title: "What changed", view: byDayType(besideView) };
const SECTIONS = [...RESULT_SECTIONS.toSpliced(2, 0, EDIT, BESIDE), DOWNLOADS, PROGRESS];

// An ended job's result never changes, so it is fetched once for all its sections.
let lastEnded = { id: null, plan: null };

async function planOf(job, signal) {
  if (lastEnded.id === job.id) return lastEnded.plan;
  const plan = readPlan(await read(route(["jobs", job.id, "result"]), signal));
  if (!isActive(job)) lastEnded = { id: job.id, plan };
  return plan;
}

function actions(job, status) {
  const stop = async ({ currentTarget }) => {
    await post(route(["jobs", job.id, "cancel"]));
    fill(currentTarget, "Stopping…");
  };
  const discard = async () => {
    if (!confirm(`Delete “${jobName(job)}” and its result? This cannot be undone.`)) return;
    await remove(route(["jobs", job.id]));
    go(href(["jobs"]));
  };
  const rename = async () => {
    const name = prompt("Name of this plan", jobName(job))?.trim();
    if (!name) return;
    await post(route(["jobs", job.id, "rename"], { name }));
    reopen();
  };
  const link = (text, url) => h("a", { class: "button", href: url }, text);
  const again = link("Change and run again", href(["new"], { from: job.id }));
  if (isActive(job)) {
    const onclick = (event) => reporting(status, () => stop(event));
    return [again, button("Stop and keep the best", onclick, { class: "primary" })];
  }
  return [
    again,
    parentOf(job)
      ? link("Compare with its parent", href(["compare"], { jobs: `${parentOf(job)},${job.id}` }))
      : link("Compare…", href(["compare"], { picked: job.id })),
    button("Rename", () => reporting(status, rename), { class: "quiet" }),
    button("Delete", () => reporting(status, discard), { class: "quiet" }),
  ];
}

function noResult(job) {
  return isActive(job)
    ? emptyState("No schedule yet", "The first one usually comes within seconds of the start.")
    : emptyState("There is no schedule", "The job ended before one was found.");
}

async function firstResult(id, signal) {
  while (!(await read(route(["jobs", id]), signal)).has_result)
    await pause(POLL_MILLISECONDS, signal);
}

function stillSearching() {
  const text = "The search goes on. This was its best schedule when you opened this view. ";
  return callout("busy", text, button("Show the latest", reopen));
}

function chooseSection(job, key) {
  const fallback = job.has_result && !isActive(job) ? SECTIONS[0] : PROGRESS;
  return SECTIONS.find((section) => section.key === key) ?? fallback;
}

/** Draw one section of `watch.job`, until `signal` aborts. */
async function draw(main, watch, signal) {
  const { job } = watch;
  const { path, query } = currentRoute();
  const section = chooseSection(job, path[2]);
  const sectionHref = (key, parameters) => href(["jobs", job.id, key], parameters);
  const [status, content] = [h("div"), h("div", { class: "stack" }, loading("Loading the plan…"))];
  const description = h(
    "span",
    {},
    describePlan(lastEnded.id === job.id ? lastEnded.plan.result : job),
  );
  const tabsFor = (plan) => tabs(sectionsOf(SECTIONS, plan?.result), section.key, sectionHref);
  const bar = tabsFor(lastEnded.id === job.id ? lastEnded.plan : null);
  show(
    main,
    pageHeading(jobName(job), [statusBadge(job), description], actions(job, status)),
    (job.has_result || isActive(job)) && bar,
    h("div", { class: "stack" }, status, job.error && problemBox(job.error), content),
  );
  if (!job.has_result && !isActive(job)) return fill(content, !job.error && noResult(job));
  if (section === PROGRESS) return fill(content, progressView(watch, signal));
  if (!job.has_result) {
    fill(content, noResult(job));
    await firstResult(job.id, signal);
  }
  const plan = await planOf(job, signal);
  fill(description, describePlan(plan.result));
  const sections = sectionsOf(SECTIONS, plan.result);
  if (sections.length !== bar.childElementCount) bar.replaceWith(tabsFor(plan));
  return fill(
    content,
    isActive(job) && stillSearching(),
    (sections.includes(section) ? section : sections[0]).view(plan, {
      id: job.id,
      job,
      query,
      signal,
      sectionHref,
    }),
  );
}

export async function jobView(main, { path, signal }) {
  const watch = new Watch(await read(route(["jobs", path[1]]), signal));
  let drawing = new AbortController();
  let drawnStatus = null;

  function drawOnNewStatus() {
    if (watch.job.status === drawnStatus) return;
    drawnStatus = watch.job.status;
    drawing.abort();
    drawing = new AbortController();
    reporting(main, () => draw(main, watch, AbortSignal.any([signal, drawing.signal])));
  }

  drawOnNewStatus();
  watch.addEventListener("change", drawOnNewStatus);
  if (isActive(watch.job) || path[2] === PROGRESS.key) {
    await followJob(watch.job.id, (name, data) => watch.receive(name, data), signal);
  }
}
