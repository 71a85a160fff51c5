// The electric study: what each case takes, and which of today's blocks a battery could run.

import { NONE, naturalOrder, number } from "../ui/format.js";
import { sum } from "../ui/lists.js";
import { card, disclosure, noticeList } from "../ui/parts.js";
import { numberColumn, table, textColumn } from "../ui/table.js";

const CASES = new Map([
  ["diesel", "Diesel"],
  ["depot", "Depot charging"],
  ["terminal", "Terminal charging"],
  ["depot-winter", "Depot charging in winter"],
  ["terminal-winter", "Terminal charging in winter"],
]);

const caseName = ({ name }) => CASES.get(name) ?? name;
const ranges = ({ result }) => result?.current?.block_ranges ?? [];

function runnable(plan) {
  const blocks = ranges(plan);
  const able = blocks.filter((block) => !block.lacking_kwh);
  return blocks.length > 0 ? `${number(able.length)} of ${number(blocks.length)}` : NONE;
}

const figure = (title, value, show) =>
  numberColumn(title, ({ result }) => result && value(result), show);

const COLUMNS = [
  textColumn("Case", caseName),
  numberColumn(
    "Buses",
    ({ result }) => result?.vehicle_count,
    (count, { active }) => (count ? number(count) : active ? "not yet" : "no schedule"),
  ),
  figure("Points", ({ charging }) => charging && sum(charging.chargers, (use) => use.peak_points)),
  figure("Peak kW", ({ charging }) => charging?.peak_kw),
  figure("kWh a day", ({ charging }) => charging?.kwh),
  figure("Cost for the day", ({ cost }) => cost.total),
  numberColumn("Today's blocks that can be run", runnable, (text) => text),
];

function blockTable(plans) {
  const ids = new Set(plans.flatMap(ranges).map(({ block }) => block));
  const verdicts = plans.map((plan) => {
    const lacking = new Map(ranges(plan).map((each) => [each.block, each.lacking_kwh]));
    const show = (kwh) => (kwh === 0 ? "yes" : `lacks ${number(kwh, 1)} kWh`);
    return numberColumn(caseName(plan), (id) => lacking.get(id), show);
  });
  const columns = [textColumn("Block", (id) => id), ...verdicts];
  return table("Today's blocks", columns, [...ids].sort(naturalOrder), { limit: 50 });
}

/** What some of the cases assume, and the others do not. */
function ownAssumptions(results) {
  const messages = results.map(({ assumptions }) => assumptions.map(({ message }) => message));
  return [...new Set(messages.flat())]
    .filter((message) => !messages.every((own) => own.includes(message)))
    .map((message) => ({ message }));
}

/** Of `plans`, each `{name, result, active}`. An `active` case may still get its result. */
export function studyCard(plans) {
  const withBlocks = plans.filter((plan) => ranges(plan).length > 0);
  return card(
    "Diesel and batteries",
    "The same timetable in each case. The costs hold no charger and no grid connection.",
    table("The cases", COLUMNS, plans),
    noticeList(ownAssumptions(plans.flatMap(({ result }) => result ?? []))),
    withBlocks.length > 0 &&
      disclosure("Which of today's blocks can be run as they are", () => blockTable(withBlocks)),
  );
}
