// Joins a solution to its instance, so that each resident, site and route knows all about itself.

import { clock, joined, number } from "../format.js";
import { t } from "../language.js";

const COLOURS = [
  "#1f6fd0",
  "#c25608",
  "#0b7f57",
  "#8e44c9",
  "#c2337f",
  "#087b94",
  "#8a6d00",
  "#4d4fc4",
  "#527d10",
  "#a04a2a",
  "#b23bb5",
  "#2d6a7a",
];
const STILL_WAITING = ["blocked", "vehicle_full", "other"];

/** Of a route or a day. */
export const colourOf = (index) => COLOURS[index % COLOURS.length];

export const onEarth = (places) => places.some(({ location }) => location?.lat != null);

/**
 * With `day`, the routes, residents and loads are that day's; a plan of several days is otherwise coloured by day.
 * A route's `index` is its position in the job's solution, whichever are shown.
 */
export function joinPlan(instance, solution, { day = null, reports = [] } = {}) {
  const days = instance.days ?? [];
  const shown = (each) => day === null || each.day === day;
  const vehicles = byId(instance.vehicles ?? []);
  const sites = byId([
    ...sitesOf("bank", instance.banks, solution.banks, day),
    ...sitesOf("dump", instance.dumps ?? [], solution.dumps ?? [], day),
  ]);
  const residents = byId(instance.residents.map((each) => named(each, "resident", { service: "pickup", days: [] })));
  const reported = Map.groupBy(reports, (report) => report.day ?? null);

  const routes = [];
  for (const [position, stated] of solution.routes.entries()) {
    for (const { resident } of stated.stops) residents.get(resident)?.days.push(stated.day);
    if (!shown(stated)) continue;
    const [bank, vehicle, index] = [sites.get(stated.bank), vehicles.get(stated.vehicle), stated.index ?? position];
    const colour = colourOf(days.length && day === null ? days.indexOf(stated.day) : index);
    const route = { ...stated, index, bank, vehicle, colour };
    const said = new Map(reported.get(stated.day ?? null)?.map((report) => [report.resident, report]));
    route.stops = stated.stops.map((stop) => ({
      ...stop,
      resident: residents.get(stop.resident),
      site: stop.type === "unload" ? sites.get(stop.site ?? stated.bank) : undefined,
      report: said.get(stop.resident),
    }));
    for (const stop of route.stops) {
      if (stop.site) stop.site.used = true;
      if (stop.resident && !stop.resident.route) Object.assign(stop.resident, { route, stop });
    }
    bank.used = true;
    routes.push(route);
  }
  for (const delivery of solution.self_deliveries) {
    const [resident, bank] = [residents.get(delivery.resident), sites.get(delivery.bank)];
    resident.days.push(delivery.day);
    if (!shown(delivery)) continue;
    resident.dropOff = { ...delivery, bank };
    bank.droppedOff += resident.amount;
    bank.used = true;
  }
  const mark = (name) =>
    (solution[name] ?? []).map((why) => Object.assign(residents.get(why.resident), { [name]: why }));
  const [unserved, skipped] = [mark("unserved"), mark("skipped")];
  return {
    solution,
    days,
    day,
    onEarth: onEarth(instance.banks),
    sites: [...sites.values()],
    everybody: residents,
    residents: [...residents.values()].filter((each) => each.route || each.dropOff || each.unserved || each.skipped),
    routes,
    unserved,
    skipped,
  };
}

/** Routes are numbered as on the driver sheets. */
export const routeName = (route) => t("route", { number: String(route.index + 1) });

export const routeAt = (plan, index) => plan.routes.find((route) => route.index === index);

export const pickupsOf = (route) => route.stops.filter(({ resident }) => resident);

/** Who drives a route, or else its type of vehicle. */
export function crewOf({ vehicle }) {
  const [driver, plate] = [vehicle.metadata?.driver, vehicle.metadata?.plate].map(text);
  return joined(driver, plate || vehicle.id);
}

/** Whether nobody need go there again. */
export const settled = (report) => Boolean(report) && !STILL_WAITING.includes(report.reason);

export const reportText = ({ reason, amount }) =>
  reason ? t("report.missed", { reason: t(`miss.${reason}`) }) : t("report.collected", { amount: number(amount) });

/** Named measures, each against its limit if it has one. */
export const measured = (values = {}, limits = {}) =>
  joined(
    ...Object.entries(values)
      .filter(([name, value]) => value || limits[name])
      .map(([name, value]) => `${name} ${number(value)}${name in limits ? ` / ${number(limits[name])}` : ""}`),
  );

/** How a resident is served, as a headline and a detail. */
export function outcome({ route, stop, dropOff, unserved, skipped, days }) {
  const when = days.filter(Boolean).join(", ");
  if (unserved) return [t(`reason.${unserved.reason}`), unserved.message];
  if (skipped) return [t("skipped"), t("outcome.skip_cost", { cost: number(skipped.cost) })];
  if (route) {
    const headline = stop.report ? reportText(stop.report) : t("outcome.pickup", { time: clock(stop.start) });
    return [headline, joined(when, routeName(route), route.bank.name)];
  }
  return [
    t("outcome.drop_off", { bank: dropOff.bank.name }),
    joined(when, t("outcome.paid", { payment: number(dropOff.compensation) })),
  ];
}

/** Metadata is free-form, so only a text or a number serves as a name or an address. */
export function named(item, kind, defaults) {
  const name = text(item.metadata?.name) || item.id;
  const details = joined(name !== item.id && item.id, text(item.metadata?.address));
  return Object.assign({ kind, name, details, notes: text(item.metadata?.notes) }, defaults, item);
}

/** `peak` is the load that the capacity limits: that of the day shown, or else of the fullest. */
function sitesOf(kind, sites, received, day) {
  const loads = byId(received);
  return sites.map((site) => {
    const whole = loads.get(site.id) ?? { load: 0 };
    const part = whole.days?.find((each) => each.day === day) ?? whole;
    const peak = part.days ? Math.max(...part.days.map(({ load }) => load)) : part.load;
    return named(site, kind, { load: part.load, loads: part.loads, byDay: part.days, peak, droppedOff: 0 });
  });
}

const byId = (items) => new Map(items.map((item) => [item.id, item]));

const text = (value) => (["string", "number"].includes(typeof value) ? String(value) : "");
