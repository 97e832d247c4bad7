// The residents, the banks and the unserved as tables. Each list is a function from a plan to its element.

import { h, percentOf } from "../dom.js";
import { number, outOf } from "../format.js";
import { t } from "../language.js";
import { empty } from "../parts/notice.js";
import { Paged } from "../parts/paged.js";
import { table, withNote } from "../parts/table.js";
import { outcome } from "./plan.js";

/** A place's name, which shows it on the map if it has a location. */
export function placeCell(place, onVisit) {
  const link = { class: "link", title: t("map.show"), "data-key": `place-${place.id}`, onclick: () => onVisit(place) };
  return withNote(place.location ? h("button", link, place.name) : place.name, place.details);
}

export function residentList(onVisit) {
  const columns = [
    [t("resident"), (resident) => placeCell(resident, onVisit)],
    [t("type"), (resident) => t(`service.${resident.service}`), "optional"],
    [t("amount"), (resident) => number(resident.amount), "number"],
    [t("plan"), (resident) => h("div", { class: resident.unserved && "alarming" }, withNote(...outcome(resident)))],
  ];
  const list = new Paged((page) => (page.length ? table(t("residents"), columns, page) : empty(t("residents.none"))));
  const search = h("input", { type: "search", placeholder: t("residents.find"), "aria-label": t("residents.find") });
  const element = h("div", { class: "stack" }, search, list.element);
  let residents = [];

  function matching() {
    const wanted = search.value.trim().toLowerCase();
    return residents.filter(({ name, details }) => `${name} ${details}`.toLowerCase().includes(wanted));
  }

  search.addEventListener("input", () => list.show(matching(), 0));
  return (plan) => {
    residents = plan.residents;
    list.show(matching());
    return element;
  };
}

export function bankList(onVisit) {
  let heaviest = 0;
  const fullness = (bank) => bank.load / (bank.capacity ?? heaviest) || 0;

  function gauge({ load, droppedOff, capacity }) {
    const piece = (kind, amount) => h("i", { class: kind, style: { width: percentOf(amount, capacity ?? heaviest) } });
    return h(
      "span",
      { class: capacity == null ? "bar" : "bar bounded" },
      piece("picked-up", load - droppedOff),
      piece("dropped-off", droppedOff),
    );
  }

  const key = (kind, text) => h("span", { class: "key" }, h("i", { class: kind }), text);
  const columns = [
    [t("bank"), (bank) => placeCell(bank, onVisit)],
    [
      h("span", { class: "row" }, key("picked-up", t("picked_up")), key("dropped-off", t("dropped_off"))),
      gauge,
      "gauge",
    ],
    [
      t("load_of_capacity"),
      (bank) => withNote(outOf(bank.load, bank.capacity), bank.capacity == null && t("no_limit")),
      "number",
    ],
  ];
  const list = new Paged((page) => table(t("banks"), columns, page));
  return ({ banks }) => {
    heaviest = Math.max(...banks.map(({ load }) => load));
    return list.show(banks.toSorted((one, other) => fullness(other) - fullness(one)));
  };
}

export function unservedList(onVisit) {
  const columns = [
    [t("resident"), (resident) => placeCell(resident, onVisit)],
    [t("amount"), (resident) => number(resident.amount), "number"],
    [t("reason"), (resident) => withNote(...outcome(resident))],
  ];
  const list = new Paged((page) => (page.length ? table(t("unserved"), columns, page) : empty(t("unserved.none"))));
  return ({ unserved }) => list.show(unserved);
}
