// Joins a solution to its instance, so that each resident, bank and route knows all about itself.

import { clock, joined, number } from "../format.js";
import { t } from "../language.js";

const ROUTE_COLOURS = [
  "#1f6fd0",
  "#d9650b",
  "#0d8a5f",
  "#8e44c9",
  "#c2337f",
  "#0a8aa6",
  "#8a6d00",
  "#4d4fc4",
  "#5b8a12",
  "#a04a2a",
  "#b23bb5",
  "#2d6a7a",
];

export const onEarth = (places) => places.some(({ location }) => location?.lat != null);

export function joinPlan(instance, solution) {
  const loads = new Map(solution.banks.map(({ id, load }) => [id, load]));
  const vehicles = byId(instance.vehicles ?? []);
  const banks = byId(
    instance.banks.map((bank) => ({ ...named(bank), kind: "bank", load: loads.get(bank.id) ?? 0, droppedOff: 0 })),
  );
  const residents = byId(instance.residents.map((each) => ({ service: "pickup", ...named(each), kind: "resident" })));

  const routes = solution.routes.map((stated, index) => {
    const [bank, vehicle] = [banks.get(stated.bank), vehicles.get(stated.vehicle)];
    const route = { ...stated, index, bank, vehicle, colour: ROUTE_COLOURS[index % ROUTE_COLOURS.length] };
    route.stops = stated.stops.map((stop) => ({ ...stop, resident: residents.get(stop.resident) }));
    for (const stop of route.stops) if (stop.resident) Object.assign(stop.resident, { route, stop });
    bank.used = true;
    return route;
  });
  for (const delivery of solution.self_deliveries) {
    const [resident, bank] = [residents.get(delivery.resident), banks.get(delivery.bank)];
    resident.dropOff = { ...delivery, bank };
    bank.droppedOff += resident.amount;
    bank.used = true;
  }
  const unserved = solution.unserved.map((why) => Object.assign(residents.get(why.resident), { unserved: why }));
  return {
    solution,
    onEarth: onEarth(instance.banks),
    banks: [...banks.values()],
    residents: [...residents.values()],
    routes,
    unserved,
  };
}

/** Routes are numbered as on the driver sheets. */
export const routeName = (route) => t("route", { number: String(route.index + 1) });

/** How a resident is served, as a headline and a detail. */
export function outcome({ route, stop, dropOff, unserved }) {
  if (route) return [t("outcome.pickup", { time: clock(stop.start) }), joined(routeName(route), route.bank.name)];
  if (unserved) return [t(`reason.${unserved.reason}`), unserved.message];
  return [
    t("outcome.drop_off", { bank: dropOff.bank.name }),
    t("outcome.paid", { payment: number(dropOff.compensation) }),
  ];
}

const byId = (items) => new Map(items.map((item) => [item.id, item]));

/** Metadata is free-form, so only a text or a number serves as a name or an address. */
function named(item) {
  const text = (value) => (["string", "number"].includes(typeof value) ? String(value) : "");
  const name = text(item.metadata?.name) || item.id;
  return { ...item, name, details: joined(name !== item.id && item.id, text(item.metadata?.address)) };
}
