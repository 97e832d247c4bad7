// Each vehicle's day on one clock, and the stops of the selected one.

import { h, percentOf, svg } from "../dom.js";
import { clock, joined, span } from "../format.js";
import { t } from "../language.js";
import { empty } from "../parts/notice.js";
import { Paged } from "../parts/paged.js";
import { multiples, roundStep } from "../ticks.js";
import { crewOf, pickupsOf, routeName } from "./plan.js";
import { stopList } from "./stops.js";

const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720];
const ACTIVITIES = ["drive", "wait", "pickup", "unload", "break"];

export class Timeline {
  #routes = new Paged((routes) => this.#drawRoutes(routes), 20);
  #selected = null;
  #board;
  #stops;
  #plan;

  constructor(board) {
    [this.#board, this.#stops] = [board, stopList(board)];
  }

  show(plan, selected) {
    const chosen = selected !== this.#selected && selected !== null;
    [this.#plan, this.#selected] = [plan, selected];
    return this.#routes.show(
      plan.routes,
      chosen ? plan.routes.findIndex(({ index }) => index === selected) : undefined,
    );
  }

  /** The pickup nearest to a pointer that is over the route's track. */
  stopAt(route, { clientX }) {
    const box = this.#routes.element.querySelector(`.lane[data-route="${route.index}"] svg`).getBoundingClientRect();
    if (clientX < box.left) return null;
    const { start, length } = dayOf(this.#plan.routes);
    const away = (stop) => Math.abs((stop.start + stop.end) / 2 - start - (length * (clientX - box.left)) / box.width);
    return pickupsOf(route).reduce((best, stop) => (best && away(best) <= away(stop) ? best : stop), null);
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
    const { editor } = this.#board;
    const selected = route.index === this.#selected;
    const [pickups, done] = [pickupsOf(route).length, route.stops.filter(({ report }) => report).length];
    const count = done ? t("n.done", { done, all: pickups }) : t("n.pickups", { n: pickups });
    const drawn = track(route, day);
    if (editor)
      drawn.addEventListener("pointerdown", (event) => editor.drag(event, this.stopAt(route, event)?.resident));
    return h(
      "button",
      {
        class: editor?.brokenAt(route).length ? "lane broken" : "lane",
        style: { "--route": route.colour },
        "aria-expanded": selected,
        "data-key": `route-${route.index}`,
        "data-route": route.index,
        onclick: () => this.#board.select(selected ? null : route.index, true),
      },
      h(
        "span",
        { class: "who" },
        h("b", { class: "route-number", role: "img", "aria-label": routeName(route) }, route.index + 1),
        h(
          "span",
          {},
          joined(this.#plan.day === null && route.day, crewOf(route), route.bank.name),
          h("small", {}, joined(span([route.start, route.end]), count)),
        ),
      ),
      drawn,
    );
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
