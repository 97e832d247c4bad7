// What the map's marks mean.

import { h, svg } from "../dom.js";
import { t } from "../language.js";
import { COLOURS, SHAPES } from "./shapes.js";

export function legend() {
  const entry = (text, mark) => h("span", { class: "key" }, svg("svg", { viewBox: "-1.5 -1.5 3 3" }, mark), text);
  const shape = (name, fill, stroke) =>
    svg("polygon", { points: SHAPES[name].join(" "), fill, stroke, "stroke-width": 0.3 });
  const line = (stroke, width) => svg("path", { d: "M-1.5 1 1.5-1", stroke, "stroke-width": width });
  return h(
    "p",
    { class: "legend row" },
    entry(t("bank"), shape("bank", COLOURS.bank)),
    entry(t("map.unused_bank"), shape("bank", COLOURS.halo, COLOURS.dropOff)),
    ["pickup", "self_delivery", "flexible"].map((name) => entry(t(`service.${name}`), shape(name, "#56655e"))),
    entry(t("unserved"), shape("unserved", COLOURS.unserved)),
    entry(t("map.route"), line("#1f6fd0", 0.6)),
    entry(t("map.drop_off"), line(COLOURS.dropOff, 0.25)),
  );
}
