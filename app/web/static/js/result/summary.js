// The first view of a plan: the answer, how sure it is, and what it rests on.

import { crewProof } from "../duties/view.js";
import { h } from "../ui/dom.js";
import { buses, counted, duration, number, signed } from "../ui/format.js";
import { callout, card, columns, headlines, lesserWarnings, noticeList } from "../ui/parts.js";
import { numberColumn, table, textColumn } from "../ui/table.js";
import { withNames } from "../ui/wording.js";
import { answer } from "./answer.js";
import { definitions } from "./difficulty.js";
import { comparableCost, DIFFICULTY, hasPenalties, provenGap, USAGE } from "./measures.js";
import { baselines } from "./plan.js";
import { riskInWords } from "./runs.js";
import { gapInWords, STOP_REASONS } from "./words.js";

/** A row per measure: the plan, its baselines, and the change from the first of those. */
export function baselineTable(label, result, measures) {
  const others = baselines(result);
  const column = (title, schedule) =>
    numberColumn(
      title,
      (measure) => measure.value(schedule),
      (value, measure) => number(value, measure.digits),
    );
  const change = others.slice(0, 1).map((other) =>
    numberColumn(
      `Against ${other.title.toLowerCase()}`,
      (measure) => measure.value(result) - measure.value(other),
      (value, measure) => signed(value, measure.digits),
    ),
  );
  const element = table(
    label,
    [
      textColumn("Figure", (measure) => measure.title),
      column("This plan", result),
      ...others.map((other) => column(other.title, other)),
      ...change,
    ],
    measures,
    { rowClass: (measure) => measure === comparableCost(result) && "total" },
  );
  element.classList.toggle("with-change", change.length > 0);
  return element;
}

function figuresCard(result) {
  const { current, reference } = result;
  const meanings = [
    current &&
      `Today is your own ${counted(current.block_count, "block")}, chained into ` +
        `${buses(current.vehicle_count)} and priced by the same rules.`,
    reference && "The reference is the cheapest schedule with today's bus types and times.",
  ];
  return card(
    "The plan in figures",
    meanings.filter(Boolean).join(" "),
    baselineTable("The plan in figures", result, [comparableCost(result), ...USAGE]),
  );
}

function difficultyCard(result) {
  const known = DIFFICULTY.filter(({ value }) => value(result) !== null);
  return card(
    "How hard is it to run?",
    definitions(result),
    baselineTable("How hard it is to run", result, known),
  );
}

function proofCard(result) {
  const ending = result.final
    ? `${STOP_REASONS[result.stop_reason]}${result.stop_reason === "edited" ? "" : ` It took ${duration(result.seconds)}.`}`
    : "The search goes on; this is the best so far.";
  const lowest = result.objective_bound ?? result.bound;
  const paid = hasPenalties(result) && result.objective;
  const sum = paid ? ` With its penalties, this one comes to ${number(result.objective)}.` : "";
  const bound = lowest !== null && `${sum} The lower bound is ${number(lowest)}.`;
  const checked = result.violations?.length
    ? ` An independent check found rules broken in ${counted(result.violations.length, "place")}.`
    : " The schedule passed an independent check of every rule.";
  return card(
    "How good is it?",
    null,
    callout(provenGap(result) === null ? "" : "good", gapInWords(result), bound),
    result.crew_figures && h("p", {}, `For the duties, ${crewProof(result)}.`),
    h("p", { class: "muted" }, ending, checked),
  );
}

function assumptionsCard(result, sectionHref) {
  const [assumptions, estimated] = [withNames(result.assumptions, result), result.estimated_runs];
  if (assumptions.length === 0) {
    return card("What was assumed", "Nothing: every cost, depot, load and empty run is your own.");
  }
  return card(
    "What was assumed",
    "Check these before you rely on the cost.",
    noticeList(assumptions),
    estimated &&
      h(
        "p",
        {},
        riskInWords(estimated),
        " ",
        h("a", { href: sectionHref("runs") }, "See the runs to check first."),
      ),
  );
}

export function summaryView({ result }, { sectionHref }) {
  const violations = withNames(result.current?.violations ?? [], result);
  const all = withNames(result.warnings, result);
  const warnings = lesserWarnings(all);
  return [
    headlines(all),
    answer(result),
    columns(
      h(
        "div",
        { class: "stack" },
        difficultyCard(result),
        figuresCard(result),
        violations.length > 0 &&
          card(
            "Rules that today's blocks break",
            result.rules?.like_today
              ? "A plan like today's may keep each of today's links as it stands."
              : "The plan keeps these rules, so today's cost may look low beside it.",
            noticeList(violations, "warn"),
          ),
      ),
      h(
        "div",
        { class: "stack" },
        proofCard(result),
        assumptionsCard(result, sectionHref),
        warnings.length > 0 && card("Warnings", null, noticeList(warnings, "warn")),
      ),
    ),
  ];
}
