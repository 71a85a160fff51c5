// Which rows the workbench's chart has: the draft's buses or its duties, with their states.

import { ganttRows } from "../gantt/rows.js";
import { counted } from "../ui/format.js";
import { byId } from "../ui/lists.js";
import { isUndriven } from "./drivers.js";

/** With `onlyChanged`, each edited day has its planned one below it. A row stays, whatever is
 * `found`, if it is edited. */
export function rowsOf({ plan, priced, original, step }, { ofDuties, onlyChanged }, found) {
  const edited = byId(ofDuties ? priced.duties : priced.vehicles);
  const [days, planned] = [plan, original].map((it) => (ofDuties ? it.drivers : it.vehicles));
  const [earlier, present] = [byId(planned), byId(days)];
  const faulty = new Set(priced.violations.map(({ vehicle, duty }) => (ofDuties ? duty : vehicle)));
  const was = (vehicle) => ({ vehicle, was: true, label: `was ${vehicle.id}` });
  const isShown = ({ id, activities }) =>
    edited.has(id) || isUndriven(id) || (!onlyChanged && (!found || activities.some(found)));
  const rows = ganttRows({ vehicles: days.filter(isShown) }, "type", null).flatMap(
    (row, _, all) => {
      if (!row.vehicle) {
        const count = all.filter(({ vehicle }) => vehicle?.typeName === row.heading).length;
        return ofDuties ? { ...row, note: counted(count, "driver") } : row;
      }
      const { id } = row.vehicle;
      const locked = !ofDuties && step.locks.includes(id);
      const own = {
        ...row,
        edited: edited.has(id),
        locked,
        broken: faulty.has(id) || isUndriven(id),
      };
      return onlyChanged && earlier.has(id) && own.edited ? [own, was(earlier.get(id))] : own;
    },
  );
  const gone = onlyChanged ? planned.filter(({ id }) => !present.has(id)).map(was) : [];
  if (rows.length + gone.length === 0)
    return [{ heading: onlyChanged ? "Nothing has changed" : "Nothing matches", note: "" }];
  return gone.length > 0 ? [...rows, { heading: "No longer needed", note: "" }, ...gone] : rows;
}
