// The parts of a cost, in the same colours for a plan and for a study.

import { h, percentOf } from "../dom.js";
import { number, percent } from "../format.js";
import { t } from "../language.js";

const PARTS = ["vehicles", "travel", "compensation", "banks", "dumps", "skipped", "co2", "balance"];
const ALWAYS_LISTED = 3;

export const costKey = (part) => h("span", { class: "key" }, h("i", { class: `cost-${part}` }), t(`cost.${part}`));

/** A stacked bar, on which `whole` would fill the width. */
export function costBar(cost, whole) {
  const piece = (part) => h("i", { class: `cost-${part}`, style: { width: percentOf(cost[part] ?? 0, whole) } });
  return h("span", { class: "bar" }, PARTS.map(piece));
}

export function costParts({ cost, lower_bound: bound }) {
  const line = (label, value, share) =>
    h("li", {}, label, h("span", { class: "number" }, number(value)), h("small", { class: "number" }, share));
  const part = (name) => line(costKey(name), cost[name], cost.total > 0 && percent(cost[name] / cost.total));
  return [
    costBar(cost, cost.total),
    h(
      "ul",
      { class: "cost-parts" },
      PARTS.filter((name, index) => index < ALWAYS_LISTED || cost[name] > 0).map(part),
      bound != null && line(h("span", { class: "quiet" }, t("lower_bound")), bound),
    ),
  ];
}
