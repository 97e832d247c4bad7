// What the map says about a place. Always an element: Leaflet would take a string as markup.

import { h } from "../dom.js";
import { joined, number, outOf, span } from "../format.js";
import { t } from "../language.js";
import { measured, outcome } from "../plan/plan.js";

export function describe(place) {
  const lines = place.kind === "resident" ? aboutResident(place) : aboutSite(place);
  return h("div", { class: "place" }, h("h2", {}, place.name), h("small", {}, place.details), lines);
}

function aboutSite({ load, loads, byDay, capacity, capacities, hours }) {
  const lines = byDay?.map((each) => `${each.day} ${outOf(each.load, capacity)}`) ?? [
    `${t("load")} ${outOf(load, capacity)}`,
    measured(loads, capacities),
  ];
  return [...lines, hours && `${t("hours")} ${span(hours)}`].filter(Boolean).map((line) => h("div", {}, line));
}

function aboutResident(resident) {
  const [headline, detail] = outcome(resident);
  const windows = (resident.time_windows ?? []).map(span);
  const amounts = [`${t("amount")} ${number(resident.amount)}`, measured(resident.amounts)];
  return [
    h("div", {}, joined(t(`service.${resident.service}`), ...amounts, ...windows)),
    h("small", {}, resident.notes),
    h("strong", { class: resident.unserved && "alarming" }, headline),
    h("small", {}, joined(detail, resident.stop?.report?.note)),
  ];
}
