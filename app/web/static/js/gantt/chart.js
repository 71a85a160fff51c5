// The Gantt chart's window. The browser scrolls an empty extent, and a canvas shows what is in view.

import { h, oncePerFrame } from "../ui/dom.js";
import { AXIS_HEIGHT, LABEL_WIDTH, lineColours, paint, ROW_HEIGHT } from "./paint.js";
import { nearestActivity } from "./rows.js";

const MOST_PIXELS_PER_SECOND = 0.4;
const READABLE_PIXELS_PER_SECOND = 0.012;
const REACH_PIXELS = 4;
const ROWS_PER_PAGE = 22;
const PAGE_WIDTH = 1060;

export class GanttChart {
  rows = [];
  found = null;
  /** `{row, activity}`: what the keyboard or a click has chosen. */
  focus = null;
  /** The `broken` activities, by id the move that each `free` row allows, and what is `carried` to a row. */
  #marks = {};
  #plan;
  #colours;
  #zoom = null;
  #canvas = h("canvas");
  #extent = h("div", {}, this.#canvas);
  #repaint = oncePerFrame(() => this.#paint());

  constructor(plan, attributes) {
    this.#plan = plan;
    this.#colours = lineColours(plan.lines);
    this.element = h(
      "div",
      { class: "gantt", onscroll: this.#repaint, ...attributes },
      this.#extent,
    );
    new ResizeObserver(this.#repaint).observe(this.element);
  }

  get #wholeDayZoom() {
    return (this.element.clientWidth - LABEL_WIDTH) / (this.#plan.end - this.#plan.start);
  }

  get #pixelsPerSecond() {
    return Math.max(this.#zoom ?? READABLE_PIXELS_PER_SECOND, this.#wholeDayZoom);
  }

  #timeAt(x) {
    return this.#plan.start + (this.element.scrollLeft + x - LABEL_WIDTH) / this.#pixelsPerSecond;
  }

  #offsetOf(time) {
    return (time - this.#plan.start) * this.#pixelsPerSecond;
  }

  #resize() {
    this.#extent.style.width = `${Math.floor(LABEL_WIDTH + this.#offsetOf(this.#plan.end))}px`;
    this.#extent.style.height = `${AXIS_HEIGHT + this.rows.length * ROW_HEIGHT}px`;
  }

  #paint() {
    if (this.element.clientWidth === 0) return;
    this.#resize();
    const { clientWidth: width, clientHeight: height, scrollTop: top } = this.element;
    Object.assign(this.#canvas.style, { width: `${width}px`, height: `${height}px` });
    paint(this.#canvas, {
      ...this.#marks,
      rows: this.rows,
      found: this.found,
      focus: this.focus,
      colours: this.#colours,
      time: this.#timeAt(LABEL_WIDTH),
      pixelsPerSecond: this.#pixelsPerSecond,
      width,
      height,
      top,
    });
  }

  setRows(rows, found) {
    Object.assign(this, { rows, found, focus: null });
    this.#resize();
    this.element.scrollTop = 0;
    this.#repaint();
  }

  /** Change marks, or the `rows` and what is `found`, and stay where the window is. */
  mark({ rows = this.rows, found = this.found, ...marks }) {
    Object.assign(this, { rows, found });
    Object.assign(this.#marks, marks);
    this.#resize();
    this.#repaint();
  }

  /** Zoom by `factor` around the pixel column `x`. A factor of 0 shows the whole day. */
  zoom(factor, x = (LABEL_WIDTH + this.element.clientWidth) / 2) {
    const time = this.#timeAt(x);
    this.#zoom = Math.min(this.#pixelsPerSecond * factor, MOST_PIXELS_PER_SECOND);
    this.#resize();
    this.element.scrollLeft = this.#offsetOf(time) + LABEL_WIDTH - x;
    this.#repaint();
  }

  /** Outline `focus` and scroll it into view. */
  setFocus(focus) {
    this.focus = focus;
    this.#repaint();
    if (!focus || this.element.clientWidth === 0) return;
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.element;
    const [left, right] = [focus.activity.start, focus.activity.end].map((t) => this.#offsetOf(t));
    const top = focus.row * ROW_HEIGHT;
    this.element.scrollTo(
      Math.min(Math.max(scrollLeft, right + LABEL_WIDTH + 20 - clientWidth), left - 20),
      Math.min(
        Math.max(scrollTop, top + ROW_HEIGHT + AXIS_HEIGHT - clientHeight),
        top - ROW_HEIGHT,
      ),
    );
  }

  rowAt(y) {
    return Math.floor((this.element.scrollTop + y - AXIS_HEIGHT) / ROW_HEIGHT);
  }

  /** The `{row, activity}` at a pixel of the window, or null. */
  pick(x, y) {
    const row = this.rowAt(y);
    const vehicle = this.rows[row]?.vehicle;
    if (!vehicle || x < LABEL_WIDTH || y < AXIS_HEIGHT) return null;
    const { activity, seconds } = nearestActivity(vehicle, this.#timeAt(x));
    return seconds * this.#pixelsPerSecond <= REACH_PIXELS ? { row, activity } : null;
  }

  /** All rows over the whole day, as a canvas per sheet of paper. */
  pages() {
    const { start, end } = this.#plan;
    return Array.from({ length: Math.ceil(this.rows.length / ROWS_PER_PAGE) }, (_, page) => {
      const rows = this.rows.slice(page * ROWS_PER_PAGE, (page + 1) * ROWS_PER_PAGE);
      const canvas = h("canvas");
      const scene = {
        rows,
        found: this.found,
        colours: this.#colours,
        time: start,
        pixelsPerSecond: (PAGE_WIDTH - LABEL_WIDTH) / (end - start),
        width: PAGE_WIDTH,
        height: AXIS_HEIGHT + rows.length * ROW_HEIGHT,
        top: 0,
      };
      paint(canvas, scene, 2);
      return canvas;
    });
  }
}
