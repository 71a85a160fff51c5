// A job's search: its cost and bound over time, and the time that it has left.

import { drawing, legend, numberAxis, plot, stepPath } from "../charts/plot.js";
import { fill, h, oncePerFrame, svg } from "../ui/dom.js";
import { duration, gapPercent, NONE, number } from "../ui/format.js";
import { greatest, least } from "../ui/lists.js";
import { card, disclosure, stats } from "../ui/parts.js";
import { numberColumn, table } from "../ui/table.js";
import { isActive } from "./status.js";

const HISTORY_COLUMNS = [
  numberColumn(
    "Seconds",
    (step) => step.seconds,
    (seconds) => number(seconds, 1),
  ),
  numberColumn("Best cost", (step) => step.cost),
  numberColumn("Lower bound", (step) => step.bound),
  numberColumn("Proven gap", (step) => step.gap, gapPercent),
];

/** What is known of a job as its events arrive. It sends a `change` event for each. */
export class Watch extends EventTarget {
  /** The progress at each change of cost or bound. */
  history = [];
  #heardAt = performance.now();

  constructor(job) {
    super();
    this.job = job;
  }

  receive(name, data) {
    if (name === "progress") this.#advance(data);
    else if (data.event_number >= this.job.event_number) {
      this.job = data;
      this.#advance(data.progress);
    }
    this.dispatchEvent(new Event("change"));
  }

  #advance(progress) {
    // A job that another worker takes over starts its clock again.
    this.history = this.history.filter((step) => step.seconds <= progress.seconds);
    const last = this.history.at(-1);
    const isNews = last?.cost !== progress.cost || last?.bound !== progress.bound;
    if (isNews && (progress.cost ?? progress.bound) !== null) this.history.push(progress);
    if (isActive(this.job)) this.job = { ...this.job, progress };
    this.#heardAt = performance.now();
  }

  get seconds() {
    const silence = this.job.status === "running" ? (performance.now() - this.#heardAt) / 1000 : 0;
    return this.job.progress.seconds + silence;
  }
}

function timeStat({ job, seconds }) {
  if (!isActive(job)) return { label: "Search time", value: duration(seconds) };
  return {
    label: "Time left",
    value: job.status === "queued" ? NONE : duration(Math.max(job.limit_seconds - seconds, 0)),
    note: `at most, of ${duration(job.limit_seconds)}`,
  };
}

function figures(watch) {
  const { cost, bound, gap } = watch.job.progress;
  return stats([
    { label: "Best cost", value: number(cost), note: "of a checked schedule" },
    {
      label: "Lower bound",
      value: number(bound),
      note: bound === null ? "none is proven" : "no schedule costs less",
    },
    {
      label: "Proven gap",
      value: gapPercent(gap),
      note: gap !== null && "the most that is left to gain",
    },
    timeStat(watch),
  ]);
}

function activity({ job, history }) {
  if (job.status === "queued") return "Waiting for a free worker.";
  if (!isActive(job)) return history.length ? "The search has ended." : "No schedule was found.";
  if (job.cancel_requested) return "Stopping…";
  const { phase, iteration, moves_per_second: pace } = job.progress;
  if (phase.endsWith("preparing")) return "Preparing the solver, once after an install.";
  const moves = iteration ? `, ${number(iteration)} moves at ${number(pace)} a second` : "";
  return `Now: ${phase.replaceAll("_", " ")}${moves}.`;
}

function drawChart({ history, seconds }, width) {
  const [costs, bounds] = ["cost", "bound"].map((name) =>
    history.filter((step) => step[name] !== null).map((step) => [step.seconds, step[name]]),
  );
  const all = [...costs, ...bounds];
  if (all.length === 0) return { height: 0, shapes: [] };
  const [low, high] = [least, greatest].map((extreme) => extreme(all, ([, value]) => value));
  const margin = Math.max((high - low) * 0.05, high * 0.0005);
  const up = numberAxis(Math.max(low - margin, 0), high + margin, number);
  const across = numberAxis(0, seconds, (tick) => `${number(tick)} s`, width / 110);
  return plot({ width, height: 320, across, up }, (x, y) => {
    const curve = (points, kind) =>
      points.length > 0 && [
        svg("path", { class: kind, d: `${stepPath(points, x, y)}H${x(seconds)}` }),
        svg("circle", { class: "now", cx: x(seconds), cy: y(points.at(-1)[1]), r: 3.5 }),
      ];
    return [curve(bounds, "curve limit"), curve(costs, "curve")];
  });
}

export function progressView(watch, signal) {
  const [numbers, lead, rows] = [h("div"), h("span"), h("div")];
  const chart = drawing("The best cost and the lower bound over time", (width) =>
    drawChart(watch, width),
  );
  let tabled = 0;
  function draw() {
    fill(numbers, figures(watch));
    fill(lead, activity(watch));
    chart.redraw();
    if (rows.isConnected && tabled !== watch.history.length) drawTable();
  }
  function drawTable() {
    tabled = watch.history.length;
    return fill(
      rows,
      table("Progress", HISTORY_COLUMNS, watch.history.toReversed(), { limit: 20 }),
    );
  }
  const timer = setInterval(() => isActive(watch.job) && draw(), 1000);
  signal.addEventListener("abort", () => clearInterval(timer));
  watch.addEventListener("change", oncePerFrame(draw));
  draw();
  return [
    numbers,
    card(
      "Cost and bound",
      lead,
      chart.element,
      legend([
        ["curve", "Best cost"],
        ["limit", "Lower bound"],
      ]),
      disclosure("Show as a table", drawTable),
    ),
  ];
}
