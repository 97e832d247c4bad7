// One route's stops, in order.

import { h } from "../dom.js";
import { clock, distance, joined, number, span } from "../format.js";
import { t } from "../language.js";
import { Paged } from "../parts/paged.js";
import { table, withNote } from "../parts/table.js";
import { amountCell, handles, placeCell } from "./listings.js";
import { measured, reportText, routeName } from "./plan.js";

const PAGE = 50;

/** A function from a route to its element. It stays on its page while the route is the same. */
export function stopList(board) {
  let shown;
  const list = new Paged((page) => table(routeName(shown), columns(board, shown), page, rowAttributes), PAGE);

  return (route) => {
    const followed = route.stops.findIndex(({ resident }) => resident && resident.id === board.editor?.followed);
    const first = route.index === shown?.index ? undefined : 0;
    shown = route;
    return h(
      "div",
      { class: "stops", "data-route": route.index },
      h("div", { class: "row" }, h("p", { class: "quiet" }, facts(route, board)), board.editor?.routeTools(route)),
      list.show(route.stops, followed < 0 ? first : followed),
    );
  };
}

const rowAttributes = ({ resident }) => ({ "data-resident": resident?.id });

function columns(board, route) {
  const what = ({ type, resident, site, report }, position) => [
    resident ? placeCell(resident, board) : joined(t(`activity.${type}`), site?.name),
    report && h("small", { class: report.status }, reportText(report)),
    board.editor?.brokenAt(route, position).map((message) => h("small", { class: "alarming" }, message)),
  ];
  const waited = ({ arrival, start }) => start - arrival >= 1 && t("stop.arrives", { time: clock(arrival) });
  return [
    ...handles(board, (stop) => stop.resident),
    [t("time"), (stop) => withNote(clock(stop.start), waited(stop)), "tight"],
    [t("resident"), (stop) => what(stop, route.stops.indexOf(stop)), "wide"],
    [t("window"), ({ resident }) => resident?.time_windows?.map((each) => h("div", {}, span(each))), "tight optional"],
    [t("amount"), ({ resident }) => resident && amountCell(resident), "number"],
    [t("on_board"), (stop) => number(stop.load), "number optional"],
  ];
}

function facts(route, { plan, editor }) {
  const unloads = route.stops.filter(({ site }) => site).length;
  const trips = unloads + (route.stops.findLast(({ type }) => type !== "break")?.site ? 0 : 1);
  return joined(
    `${t("distance")} ${distance(route.distance, plan.onEarth)}`,
    `${t("load")} ${number(route.load)}`,
    measured(route.loads),
    `${t("capacity")} ${number(route.vehicle.capacity)}`,
    trips > 1 && t("n.trips", { n: trips }),
    !editor && route.earlier_route != null && t("route.earlier", { number: String(route.earlier_route + 1) }),
    route.co2 != null && `CO₂ ${number(route.co2)}`,
  );
}
