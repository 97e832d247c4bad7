// What the map's marks mean.

import { h, svg } from "../dom.js";
import { t } from "../language.js";
import { colourOf } from "../plan/plan.js";
import { COLOURS, SHAPES } from "./shapes.js";

/** Lists only the kinds of mark that such a plan can have. */
export function legend({ solution, routes, days, day }) {
  const entry = (text, mark) =>
    h("span", { class: "key" }, svg("svg", { viewBox: "-1.5 -1.5 3 3", "aria-hidden": true }, mark), text);
  const shape = (name, fill, stroke) =>
    svg("polygon", { points: SHAPES[name].join(" "), fill, stroke, "stroke-width": 0.3 });
  const line = (stroke, width) => svg("path", { d: "M-1.5 1 1.5-1", stroke, "stroke-width": width });
  const reported = routes.some(({ stops }) => stops.some(({ report }) => report));
  return [
    entry(t("bank"), shape("bank", COLOURS.bank)),
    entry(t("map.unused_bank"), shape("bank", COLOURS.halo, COLOURS.dropOff)),
    solution.dumps && entry(t("dump"), shape("dump", COLOURS.bank)),
    ["pickup", "self_delivery", "flexible"].map((name) => entry(t(`service.${name}`), shape(name, "#56655e"))),
    entry(t("unserved"), shape("unserved", COLOURS.unserved)),
    solution.skipped && entry(t("skipped"), shape("pickup", COLOURS.halo, COLOURS.dropOff)),
    reported && ["collected", "missed"].map((name) => entry(t(name), shape(name, COLOURS[name]))),
    days.length && day === null
      ? [
          days.map((name, index) => entry(name, line(colourOf(index), 0.8))),
          h("span", { class: "quiet" }, t("week.several")),
        ]
      : entry(t("map.route"), line(colourOf(0), 0.6)),
    entry(t("map.drop_off"), line(COLOURS.dropOff, 0.25)),
  ];
}
