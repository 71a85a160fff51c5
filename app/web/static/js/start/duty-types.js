// The fields of a duty type, as the form offers them.

import { asNumber } from "./fields.js";

const amount = (field, title, placeholder = "no limit") => ({
  field,
  title,
  placeholder,
  parse: asNumber,
});
const time = (field, title) => ({ field, title, placeholder: "HH:MM" });

const parseBreaks = (text) =>
  text
    ? text.split(/\bor\b|[/;,]/).map((way) => way.split("+").map((part) => asNumber(part.trim())))
    : undefined;

export const DUTY_TYPE_FIELDS = [
  { field: "id", title: "Name" },
  amount("fixed_cost", "Cost per duty", "0"),
  amount("cost_per_hour", "Cost per paid hour", ""),
  amount("guaranteed_minutes", "Guaranteed pay (minutes)", "0"),
  amount("paid_break_minutes", "Paid of each break (minutes)", "0"),
  amount("overtime_after_minutes", "Overtime after (minutes of work)", "never"),
  amount("overtime_cost_per_hour", "Overtime, extra per hour", "0"),
  amount("long_spread_after_minutes", "Long spread after (minutes)", "never"),
  amount("long_spread_cost_per_hour", "Long spread, extra per hour", "0"),
  amount("max_spread_minutes", "Longest spread (minutes)", ""),
  amount("max_work_minutes", "Most work (minutes)"),
  amount("max_stretch_minutes", "Longest stretch (minutes)"),
  {
    field: "breaks",
    title: "Breaks that end a stretch (minutes)",
    placeholder: "45 or 15+30",
    parse: parseBreaks,
    show: (ways) => ways?.map((way) => way.join("+")).join(" or "),
  },
  { field: "breaks_on_bus", title: "A stand at a relief point can be a break", isFlag: true },
  amount("max_pieces", "Most pieces", ""),
  amount("min_piece_minutes", "Shortest piece (minutes)"),
  amount("max_piece_minutes", "Longest piece (minutes)"),
  amount("min_gap_minutes", "Shortest gap (minutes)"),
  amount("max_gap_minutes", "Longest gap (minutes)"),
  time("earliest_start", "Earliest start"),
  time("latest_start", "Latest start"),
  time("earliest_end", "Earliest end"),
  time("latest_end", "Latest end"),
  amount("available", "Most duties"),
  amount("max_share_percent", "Largest share of all duties (%)"),
];
