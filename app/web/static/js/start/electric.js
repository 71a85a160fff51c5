// The fields of the fleet's form that electric buses add.

import { asNumber, asTexts } from "./fields.js";

const amount = (field, title, placeholder) => ({ field, title, placeholder, parse: asNumber });

/** Text that is no taper is passed on as it is: the service then says what is wrong with it. */
function asTaper(text) {
  const steps = text.split(/[\s,;]+/).map((step) => step.split(/[=:]/).map(asNumber));
  if (!steps.every((step) => step.length === 2)) return text || undefined;
  return steps.map(([above, most]) => ({ above_kwh: above, max_kw: most }));
}

const taperText = (steps) =>
  steps?.map?.((step) => `${step.above_kwh}=${step.max_kw}`).join(" ") ?? steps;

export const BATTERY_FIELDS = [
  amount("kwh", "Battery kWh", "no battery"),
  amount("reserve_kwh", "Reserve kWh", "0"),
  amount("kwh_per_km", "kWh per km"),
  amount("kwh_per_hour", "kWh per hour", "0"),
  amount("max_kw", "Takes at most kW", "no limit"),
  { field: "taper", title: "Taper (kWh=kW)", parse: asTaper, write: taperText },
];

export const FOR_TYPES = {
  field: "vehicle_types",
  title: "For types",
  placeholder: "all",
  parse: asTexts,
  write: (ids) => ids?.join(", "),
};

export const ELECTRIC_LISTS = [
  {
    key: "chargers",
    title: "Chargers",
    item: "charger",
    hint: "With none, each depot has enough points of 150 kW.",
    fields: [
      { field: "at", title: "Depot or station id" },
      amount("kw", "kW a point"),
      amount("points", "Points", "enough"),
      amount("grid_kw", "Grid kW", "no limit"),
      amount("setup_minutes", "Setup minutes", "0"),
      FOR_TYPES,
    ],
  },
  {
    key: "energy_prices",
    title: "Energy prices",
    item: "price",
    hint: "Each holds until the next, round the clock. With none, energy is free.",
    fields: [{ field: "from", title: "From", placeholder: "00:00" }, amount("per_kwh", "Per kWh")],
  },
];
