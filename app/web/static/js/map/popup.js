// What the map says about a place. Always an element: Leaflet would take a string as markup.

import { h } from "../dom.js";
import { joined, number, outOf, span } from "../format.js";
import { t } from "../language.js";
import { outcome } from "../plan/plan.js";

export function describe(place) {
  const lines = place.kind === "bank" ? aboutBank(place) : aboutResident(place);
  return h("div", { class: "place" }, h("h3", {}, place.name), h("small", {}, place.details), lines);
}

function aboutBank({ load, capacity, hours }) {
  return [h("div", {}, `${t("load")} ${outOf(load, capacity)}`), hours && h("div", {}, `${t("hours")} ${span(hours)}`)];
}

function aboutResident(resident) {
  const [headline, detail] = outcome(resident);
  const windows = (resident.time_windows ?? []).map(span);
  return [
    h("div", {}, joined(t(`service.${resident.service}`), `${t("amount")} ${number(resident.amount)}`, ...windows)),
    h("strong", { class: resident.unserved && "alarming" }, headline),
    h("small", {}, detail),
  ];
}
