// The form for a new plan, empty or begun from an earlier one.

import { MODELS } from "../result/words.js";
import { post, read, route } from "../service/api.js";
import { problemBox, problemIn } from "../service/problems.js";
import { fill, h } from "../ui/dom.js";
import { button, card, disclosure, labelled, loading, pageHeading } from "../ui/parts.js";
import { currentRoute, go, href, show } from "../ui/router.js";
import { blocksCard } from "./blocks.js";
import { crewCard } from "./crew.js";
import { Draft, mergePatch } from "./draft.js";
import { placeFaults, settingField, settingGrid, textInput } from "./fields.js";
import { fleetCard, givenFleet } from "./fleet.js";
import { optionsCard } from "./options.js";
import { previewCard } from "./preview.js";
import { remediesFor } from "./remedies.js";
import { LIKE_TODAY, MODEL, SEARCH, SECONDS, STUDY } from "./settings.js";
import { filesCard } from "./uploads.js";

const SETTLE_MILLISECONDS = 250;
const PREVIEWED = [
  "timetable",
  "date",
  "dates",
  "passenger_counts",
  "fleet",
  "deadheads",
  "map",
  "reading",
  "rules",
  "estimates",
  "base",
  "crew",
  "duties",
];

const STILL_READING = {
  title: "A file is still being read",
  detail: "The plan would be made without it. Try again when its box above shows its contents.",
};

const freshKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

// The form is kept with its entry in the browser's history, so reload and Back find it again.
const keptForm = () => history.state?.form;

function keepForm(form) {
  if (currentRoute().path[0] === "new") history.replaceState({ form }, "");
}

/** Show each fault of `error` at its field in `form`, and all that is left in `element`. */
function showFaults(draft, form, element, error) {
  const problem = problemIn(error);
  if (!problem) return;
  const errors = placeFaults(form, problem.errors ?? []);
  const detail = problem.errors?.length ? "Correct the marked fields." : problem.detail;
  fill(element, problemBox({ ...problem, detail, errors }, remediesFor(draft)));
}

/** The steps that follow the files. They are filled from a preview whenever an input changes. */
function laterSteps(draft, signal, isNew) {
  const [day, fleet, options] = [previewCard(draft), fleetCard(draft), optionsCard(draft)];
  const blocks = blocksCard(draft, signal, isNew);
  const crew = crewCard(draft);
  const status = h("div");
  const cards = [day, fleet, options, blocks, crew].map(({ element }) => element);
  const inputs = h("div", { class: "stack" }, cards);
  day.element.append(status);
  let [timer, pending] = [0, new AbortController()];

  async function refresh() {
    if (signal.aborted || !draft.get("/timetable")) return;
    const body = Object.fromEntries(PREVIEWED.map((name) => [name, draft.job[name]]));
    // The preview tells whether a plan like today's is possible, so it must not depend on that.
    body.rules = { ...body.rules, like_today: undefined };
    try {
      const preview = await post(route(["previews"]), body, { signal: pending.signal });
      placeFaults(inputs, []);
      fill(status);
      day.update(preview);
      fleet.update(preview.fleet, preview);
      options.update(preview);
      blocks.update(preview);
      crew.update(preview);
    } catch (error) {
      if (problemIn(error)) fleet.update(givenFleet(draft));
      // What was read before would contradict a question about how to read it.
      if (problemIn(error)?.errors?.some(({ choices }) => choices)) day.update(null);
      showFaults(draft, inputs, status, error);
    }
  }

  function startReading() {
    day.update(null);
    fill(status, loading("Reading the day's trips…"));
  }

  function schedule() {
    pending.abort();
    pending = new AbortController();
    clearTimeout(timer);
    timer = setTimeout(refresh, SETTLE_MILLISECONDS);
  }

  draft.addEventListener("change", ({ detail }) => {
    if (["/timetable", "/date", "/dates"].includes(detail) && draft.get("/timetable"))
      startReading();
    if (PREVIEWED.includes(detail.split("/")[1]) && detail !== LIKE_TODAY.pointer) schedule();
  });
  if (draft.get("/timetable")) startReading();
  schedule();
  return inputs;
}

function runCard(draft, form, earlier) {
  const status = h("div");
  // The same key for the same job, so that a second try after a lost answer makes no second job.
  let key = freshKey();
  draft.addEventListener("change", () => {
    key = freshKey();
  });

  async function submit(path, body, next, kind) {
    if (draft.arriving.size > 0) {
      fill(status, problemBox(STILL_READING));
      return;
    }
    fill(status, loading("Checking the input…"));
    const headers = { "Idempotency-Key": `${key}-${kind ?? path[0]}` };
    try {
      go(next(await post(route(path, { kind }), body, { headers })));
    } catch (error) {
      showFaults(draft, form, status, error);
      form.querySelector("[aria-invalid]")?.focus();
    }
  }

  const toJob = (job) => href(["jobs", job.id]);
  function run() {
    const file = draft.uploads.get("/timetable")?.name.replace(/\.\w+$/, "");
    const { title } = MODELS[draft.get(MODEL.pointer) ?? MODEL.preset];
    const job = {
      ...draft.job,
      name: draft.job.name ?? (file && `${file.slice(0, 150)}: ${title}`),
    };
    return earlier
      ? submit(["jobs", earlier.id, "rerun"], mergePatch(earlier.request, job), toJob)
      : submit(["jobs"], job, toJob);
  }
  const compare = (kind) => {
    const toComparison = ({ scenarios }) =>
      href(["compare"], { jobs: scenarios.map(({ job }) => job.id).join(","), kind });
    return submit(["comparisons"], draft.job, toComparison, kind);
  };
  const name = textInput({ pointer: "/name", value: draft.get("/name") }, (text) =>
    draft.set("/name", text),
  );
  return card(
    "7. Plan",
    "You can stop at any time and keep the best schedule so far.",
    h("div", { class: "settings naming" }, labelled("Name", name), settingField(draft, SECONDS)),
    disclosure("Settings of the search", () => settingGrid(draft, SEARCH)),
    disclosure("Settings of the electric study", () => settingGrid(draft, STUDY)),
    status,
    h(
      "div",
      { class: "actions" },
      button("Make the plan", run, { class: "primary" }),
      button("Show the trade-off", () => compare("trade-off")),
      button("Study electric buses", () => compare("electric")),
      button("Try every model and compare", () => compare()),
    ),
  );
}

export async function startView(main, { query, signal }) {
  const id = query.get("from");
  const earlier = id && { id, request: await read(route(["jobs", id, "request"]), signal) };
  const kept = keptForm();
  // The earlier name says what that plan was, which this one no longer is.
  const draft = new Draft(kept ?? { ...earlier?.request, name: undefined });
  draft.addEventListener("change", () => keepForm(draft.job));
  const form = h("div", { class: "stack" });
  const reveal = () => {
    form.hidden = !draft.get("/timetable");
  };
  fill(
    form,
    laterSteps(draft, signal, !earlier && !kept?.timetable),
    runCard(draft, form, earlier),
  );
  draft.addEventListener("change", reveal);
  reveal();
  show(
    main,
    earlier
      ? pageHeading("Change and run again", "The earlier plan stays as it is.")
      : pageHeading("New plan", "From a timetable to the cheapest schedule for your buses."),
    h("div", { class: "stack" }, filesCard(draft, signal), form),
  );
}
