// A job while it is being written: read and changed by JSON pointer.

export const isObject = (value) => value?.constructor === Object;

const valueAt = (document, pointer) =>
  pointer
    .split("/")
    .slice(1)
    .reduce((part, name) => (typeof part === "object" ? part?.[name] : undefined), document);

/** The JSON merge patch that turns `before` into `after`. */
export function mergePatch(before, after) {
  if (!isObject(before) || !isObject(after)) return after ?? null;
  const names = [...new Set([...Object.keys(before), ...Object.keys(after)])];
  const changed = names.filter(
    (name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]),
  );
  return Object.fromEntries(changed.map((name) => [name, mergePatch(before[name], after[name])]));
}

/** Sends a `change` event, whose `detail` is the pointer, whenever it is set. */
export class Draft extends EventTarget {
  /** The summaries of the chosen uploads, by their pointer in the job. */
  uploads = new Map();
  /** The `AbortController` of each upload that is still on its way, by the same pointer. */
  arriving = new Map();

  constructor(job) {
    super();
    this.job = structuredClone(job);
  }

  get(pointer) {
    return valueAt(this.job, pointer) ?? undefined;
  }

  /** An undefined `value` leaves the setting out, so that the service's default applies. */
  set(pointer, value) {
    const names = pointer.split("/").slice(1);
    const last = names.pop();
    const parent = names.reduce((part, name) => {
      part[name] ??= {};
      return part[name];
    }, this.job);
    if (value === undefined) delete parent[last];
    else parent[last] = value;
    this.dispatchEvent(new CustomEvent("change", { detail: pointer }));
  }
}
