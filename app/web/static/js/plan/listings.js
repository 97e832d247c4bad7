// The residents, the sites and those left out, as tables. Each list is a function from a plan to its element.

import { h, percentOf } from "../dom.js";
import { joined, number, outOf } from "../format.js";
import { t } from "../language.js";
import { empty } from "../parts/notice.js";
import { Paged } from "../parts/paged.js";
import { table, withNote } from "../parts/table.js";
import { measured, outcome } from "./plan.js";

/** A place's name, which shows it on the map if it has a location. */
export function placeCell(place, board) {
  const onclick = () => board.map.visit(place);
  const link = { class: "link", title: t("map.show"), "data-key": `place-${place.id}`, onclick };
  return withNote(place.location ? h("button", link, place.name) : place.name, place.details);
}

export const amountCell = ({ amount, amounts }) => withNote(number(amount), measured(amounts));

/** While the plan is edited, a column by which a row's resident is picked and moved. */
export const handles = ({ editor }, residentOf = (row) => row) =>
  editor ? [[h("span", { class: "unseen" }, t("edit.pick")), (row) => editor.handle(residentOf(row)), "handles"]] : [];

export function residentList(board) {
  const columns = () => [
    ...handles(board),
    [t("resident"), (resident) => placeCell(resident, board)],
    [t("type"), (resident) => t(`service.${resident.service}`), "optional"],
    [t("amount"), amountCell, "number"],
    [t("plan"), (resident) => h("div", { class: resident.unserved && "alarming" }, withNote(...outcome(resident)))],
  ];
  const list = new Paged((page) => (page.length ? table(t("residents"), columns(), page) : empty(t("residents.none"))));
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

export function siteList(board) {
  let heaviest = 0;
  const fullness = (site) => site.peak / (site.capacity ?? heaviest) || 0;

  function gauge({ load, peak, droppedOff, capacity }) {
    const width = (amount) => percentOf(load && (amount * peak) / load, capacity ?? heaviest);
    const piece = (kind, amount) => h("i", { class: kind, style: { width: width(amount) } });
    return h(
      "span",
      { class: capacity == null ? "bar" : "bar bounded" },
      piece("picked-up", load - droppedOff),
      piece("dropped-off", droppedOff),
    );
  }

  const loadCell = ({ peak, capacity, byDay, loads, capacities }) => [
    withNote(outOf(peak, capacity), joined(byDay && t("week.busiest"), capacity == null && t("no_limit"))),
    !byDay && loads && h("small", {}, measured(loads, capacities)),
  ];
  const key = (kind, text) => h("span", { class: "key" }, h("i", { class: kind }), text);
  const columns = [
    [t("field.name"), (site) => [placeCell(site, board), site.kind === "dump" && h("small", {}, t("dump"))]],
    [
      h("span", { class: "row" }, key("picked-up", t("picked_up")), key("dropped-off", t("dropped_off"))),
      gauge,
      "gauge",
    ],
    [t("load_of_capacity"), loadCell, "number"],
  ];
  const list = new Paged((page) => table(t("banks"), columns, page));
  return ({ sites }) => {
    heaviest = Math.max(...sites.map(({ peak }) => peak));
    return list.show(sites.toSorted((one, other) => fullness(other) - fullness(one)));
  };
}

/** `name` is "unserved" or "skipped". */
export function leftOutList(board, name) {
  const columns = () => [
    ...handles(board),
    [t("resident"), (resident) => placeCell(resident, board)],
    [t("amount"), amountCell, "number"],
    [t("reason"), (resident) => withNote(...outcome(resident))],
  ];
  const list = new Paged((page) => (page.length ? table(t(name), columns(), page) : empty(t(`${name}.none`))));
  return (plan) => list.show(plan[name]);
}
