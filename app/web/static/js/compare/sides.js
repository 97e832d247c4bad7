// Two plans side by side: what the second saves, their maps, and who is served otherwise.

import { fill, h } from "../dom.js";
import { change, distance, number } from "../format.js";
import { t } from "../language.js";
import { planMap } from "../map/map.js";
import { notice } from "../parts/notice.js";
import { joinPlan, onEarth } from "../plan/plan.js";
import { figure } from "../plan/summary.js";
import { changeCounts, changeList } from "./changes.js";

const FIGURES = ["cost", "distance", "hours", "vehicles", "co2"];

/** Fills `element`, which is in the document. Each of the two `sides` has `name`, `instance` and `solution`. */
export function showSides(element, comparison, sides, signal) {
  const { before, after, changes } = comparison;
  const maps = sides.map((side) => sideMap(side, signal));
  const figures = FIGURES.filter((name) => comparison.saving[name] !== null);
  const served = { before: before.served, after: after.served };
  fill(
    element,
    before.served !== after.served && notice("warning", t("compare.served_differ", served)),
    h(
      "dl",
      { class: "summary savings" },
      figures.map((name) => saving(name, comparison, onEarth(sides[1].instance.banks))),
    ),
    h(
      "div",
      { class: "sides" },
      maps.map((map) => map.element),
    ),
    h(
      "section",
      { class: "card stack" },
      h("h2", {}, t("compare.who")),
      h("p", { class: "row" }, changeCounts(comparison)),
      changes.length > 0 &&
        changeList(
          comparison,
          sides.flatMap(({ instance }) => instance.residents),
        ),
    ),
  );
  for (const map of maps) map.show();
}

function saving(name, { before, after, saving: saved }, inKilometres) {
  const text = (value) => (name === "distance" ? distance(value, inKilometres) : number(value));
  const same = Math.abs(saved[name]) <= 1e-9 * before[name];
  const [way, kind] = saved[name] > 0 ? ["compare.less", "collected"] : ["compare.more", "missed"];
  const share = before[name] > 0 && !same ? ` (${change(-saved[name] / before[name])})` : "";
  return figure(
    t(`compare.${name}`),
    same ? t("compare.same") : h("span", { class: kind }, t(way, { value: text(Math.abs(saved[name])) })),
    `${text(before[name])} → ${text(after[name])}${share}`,
  );
}

function sideMap({ name, instance, solution }, signal) {
  const plan = joinPlan(instance, solution);
  const map = planMap(instance, (index) => map.show(plan, index), signal);
  return {
    element: h("section", { class: "stack" }, h("h2", {}, name), map.element),
    show: () => map.show(plan, null),
  };
}
