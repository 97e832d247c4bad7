// Each vehicle's day on one clock, and the stops of the selected one.

import { h, percentOf, svg } from "../dom.js";
import { clock, distance, joined, number, span } from "../format.js";
import { t } from "../language.js";
import { empty } from "../parts/notice.js";
import { Paged } from "../parts/paged.js";
import { table, withNote } from "../parts/table.js";
import { multiples, roundStep } from "../ticks.js";
import { placeCell } from "./listings.js";
import { routeName } from "./plan.js";

const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720];
const ACTIVITIES = ["drive", "wait", "pickup", "unload", "break"];

export class Timeline {
  #routes = new Paged((routes) => this.#drawRoutes(routes), 20);
  #selected = null;
  #plan;
  #onSelect;
  #onVisit;

  constructor(onSelect, onVisit) {
    this.#onSelect = onSelect;
    this.#onVisit = onVisit;
  }

  show(plan, selected) {
    const turnTo = selected !== this.#selected && selected !== null ? selected : undefined;
    [this.#plan, this.#selected] = [plan, selected];
    return this.#routes.show(plan.routes, turnTo);
  }

  #drawRoutes(routes) {
    if (!routes.length) return empty(t("routes.none"));
    const day = dayOf(this.#plan.routes);
    const label = (time) => h("span", { style: { left: percentOf(time - day.start, day.length) } }, clock(time));
    const occurs = (activity) =>
      ["drive", "wait"].includes(activity) || routes.some(({ stops }) => stops.some(({ type }) => type === activity));
    const key = (activity) => h("span", { class: "key" }, h("i", { class: activity }), t(`activity.${activity}`));
    return h(
      "div",
      { class: "timeline" },
      h("div", { class: "lane" }, h("span"), h("div", { class: "axis", "aria-hidden": true }, day.ticks.map(label))),
      routes.map((route) => [this.#lane(route, day), route.index === this.#selected && this.#stops(route)]),
      h("p", { class: "row quiet" }, ACTIVITIES.filter(occurs).map(key)),
    );
  }

  #lane(route, day) {
    const selected = route.index === this.#selected;
    const pickups = route.stops.filter(({ resident }) => resident).length;
    const onclick = () => this.#onSelect(selected ? null : route.index);
    return h(
      "button",
      {
        class: "lane",
        style: { "--route": route.colour },
        "aria-expanded": selected,
        "data-key": `route-${route.index}`,
        onclick,
      },
      h(
        "span",
        { class: "who" },
        h("b", { class: "route-number", "aria-label": routeName(route) }, route.index + 1),
        h(
          "span",
          {},
          joined(route.vehicle.id, route.bank.name),
          h("small", {}, joined(span([route.start, route.end]), t("n.pickups", { n: pickups }))),
        ),
      ),
      track(route, day),
    );
  }

  #stops(route) {
    const where = ({ type, resident }) => (resident ? placeCell(resident, this.#onVisit) : t(`activity.${type}`));
    const waited = ({ arrival, start }) => start - arrival >= 1 && t("stop.arrives", { time: clock(arrival) });
    const columns = [
      [t("time"), (stop) => withNote(clock(stop.start), waited(stop)), "tight"],
      [t("resident"), where],
      [
        t("window"),
        ({ resident }) => resident?.time_windows?.map((each) => h("div", {}, span(each))),
        "tight optional",
      ],
      [t("amount"), ({ resident }) => resident && number(resident.amount), "number"],
      [t("on_board"), (stop) => number(stop.load), "number"],
    ];
    const trips = 1 + route.stops.filter(({ type }) => type === "unload").length;
    const facts = joined(
      `${t("distance")} ${distance(route.distance, this.#plan.onEarth)}`,
      `${t("load")} ${number(route.load)}`,
      `${t("capacity")} ${number(route.vehicle.capacity)}`,
      trips > 1 && t("n.trips", { n: trips }),
      route.earlier_route != null && t("route.earlier", { number: String(route.earlier_route + 1) }),
      route.co2 != null && `CO₂ ${number(route.co2)}`,
    );
    const stops = new Paged((page) => table(routeName(route), columns, page), 50);
    return h("div", { class: "stops" }, h("p", { class: "quiet" }, facts), stops.show(route.stops));
  }
}

function dayOf(routes) {
  const [first, last] = [Math.min(...routes.map(({ start }) => start)), Math.max(...routes.map(({ end }) => end))];
  const margin = Math.max(last - first, 1) * 0.04;
  const [start, length] = [first - margin, last - first + 2 * margin];
  const step = CLOCK_STEPS.find((minutes) => minutes >= length / 7) ?? roundStep(length / 4);
  return { start, length, ticks: multiples(Math.max(0, start), start + length, step) };
}

/** One path for each activity, in minutes from the day's start. */
function track(route, day) {
  const stretches = Object.fromEntries(ACTIVITIES.map((activity) => [activity, []]));
  let free = route.start;
  for (const { type, arrival, start, end } of route.stops) {
    stretches.drive.push([free, arrival]);
    stretches.wait.push([arrival, start]);
    stretches[type].push([start, end]);
    free = end;
  }
  stretches.drive.push([free, route.end]);
  const line = ([from, to]) => `M${from - day.start} 12H${to - day.start}`;
  const block = ([from, to]) => `M${from - day.start} 6H${to - day.start}V18H${from - day.start}Z`;
  const path = (activity) =>
    svg("path", {
      class: activity,
      d: stretches[activity].map(["drive", "wait"].includes(activity) ? line : block).join(""),
    });
  return svg(
    "svg",
    { viewBox: `0 0 ${day.length} 24`, preserveAspectRatio: "none", "aria-hidden": true },
    svg("path", { class: "rule", d: day.ticks.map((time) => `M${time - day.start} -10V34`).join("") }),
    ACTIVITIES.map(path),
  );
}
