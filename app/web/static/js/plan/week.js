// A plan of several days at a glance: each day's load and work. Choosing one shows that day alone.

import { h, percentOf } from "../dom.js";
import { distance, joined, number } from "../format.js";
import { t } from "../language.js";
import { colourOf, pickupsOf } from "./plan.js";

/** `onChoose` is given a day's name, or null for all of them. */
export function weekStrip({ solution, days, day, onEarth }, onChoose) {
  const sum = (items, figure) => items.reduce((total, item) => total + figure(item), 0);
  const sites = [...solution.banks, ...(solution.dumps ?? [])];
  const loads = days.map((_, index) => sum(sites, (site) => site.days?.[index].load ?? 0));

  function tile(name, index, load, share) {
    const routes = solution.routes.filter((route) => name === null || route.day === name);
    const driven = sum(routes, (route) => route.distance);
    const style = { "--route": name === null ? "var(--ink)" : colourOf(index) };
    return h(
      "button",
      { class: "card", style, "aria-pressed": name === day, "data-key": `day-${index}`, onclick: () => onChoose(name) },
      h("b", {}, name ?? t("week.all")),
      h("span", { class: "bar bounded" }, h("i", { style: { width: share } })),
      h("span", {}, `${t("load")} ${number(load)}`),
      h("small", {}, t("n.pickups", { n: sum(routes, (route) => pickupsOf(route).length) })),
      h("small", {}, joined(t("n.routes", { n: routes.length }), distance(driven, onEarth))),
    );
  }

  return [
    tile(null, -1, sum(loads, Number), "100%"),
    days.map((name, index) => tile(name, index, loads[index], percentOf(loads[index], Math.max(...loads)))),
  ];
}
