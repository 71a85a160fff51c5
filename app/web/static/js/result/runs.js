// What the plan hangs on: where its empty runs come from, and which of them to check first.

import { counted, number } from "../ui/format.js";
import { groupBy, sum } from "../ui/lists.js";
import { card } from "../ui/parts.js";
import { numberColumn, table, textColumn } from "../ui/table.js";
import { RUN_SOURCES } from "./words.js";

const minutes = (value) => number(value, Number.isInteger(value ?? 0) ? 0 : 1);

/** What would happen if the estimates were too quick. */
export function riskInWords({ count, links, slower_percent: percent, broken_links: broken }) {
  return (
    `Estimated empty runs in this plan: ${number(count)}. If they took ${percent}% longer, ` +
    `${number(broken)} of the ${counted(links, "link")} between trips that use them would break.`
  );
}

function toCheckCard({ result, names }) {
  const title = "Runs to check first";
  const estimated = result.estimated_runs;
  if (!estimated) return card(title, "None: no empty run of this plan is marked as estimated.");
  const place = (id) => (names.station(id) === id ? id : `${names.station(id)} (${id})`);
  const columns = [
    textColumn("From", (run) => place(run.from)),
    textColumn("To", (run) => place(run.to)),
    textColumn("Source", (run) => RUN_SOURCES[run.source]),
    numberColumn("Minutes", (run) => run.minutes, minutes),
    numberColumn("Uses", (run) => run.uses),
    numberColumn("Least minutes to spare", (run) => run.least_spare_minutes, minutes),
    numberColumn("Links at risk", (run) => run.broken_links),
  ];
  return card(
    title,
    `${riskInWords(estimated)} Give the true times of these runs as deadheads, and plan again.`,
    table(title, columns, estimated.to_check, { limit: estimated.to_check.length }),
  );
}

function sourcesCard({ vehicles }) {
  const title = "Where the empty runs come from";
  const runs = vehicles.flatMap(({ activities }) => activities).filter(({ source }) => source);
  if (runs.length === 0) return card(title, "This plan does not say.");
  const columns = [
    textColumn("Source", ([source]) => RUN_SOURCES[source]),
    numberColumn("Runs", ([, group]) => group.length),
    numberColumn("Minutes", ([, group]) => sum(group, ({ start, end }) => end - start) / 60),
    numberColumn("km", ([, group]) => sum(group, ({ km }) => km)),
  ];
  const lead = "Pull-outs and pull-ins are included.";
  return card(title, lead, table(title, columns, [...groupBy(runs, ({ source }) => source)]));
}

export const emptyRunsView = (plan) => [toCheckCard(plan), sourcesCard(plan)];
