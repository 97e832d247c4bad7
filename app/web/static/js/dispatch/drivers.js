// The tab of drivers: each route's link, QR code and sheet, and how far it has got.

import { erase, get, getFile, post } from "../api.js";
import { fill, h, slot } from "../dom.js";
import { joined, moment, number, outOf } from "../format.js";
import { language, t } from "../language.js";
import { action } from "../parts/action.js";
import { openDialog } from "../parts/dialog.js";
import { download } from "../parts/downloads.js";
import { empty, notice } from "../parts/notice.js";
import { Paged } from "../parts/paged.js";
import { table, withNote } from "../parts/table.js";
import { crewOf, pickupsOf, routeName } from "../plan/plan.js";

const LOOPBACK = ["localhost", "127.0.0.1", "[::1]"];

/** A function from a plan to its tab. The links are asked for when the tab is first opened. */
export function driversTab(path) {
  const [trouble, top] = [slot(), h("div", { class: "stack" })];
  const list = new Paged((routes) => (routes.length ? table(t("drivers"), columns, routes) : empty(t("routes.none"))));
  const element = h("div", { class: "stack" }, top, trouble, list.element);
  const keyed = (key, button) => Object.assign(button.dataset, { key }) && button;
  const link = (key, route, work) => keyed(`${key}-${route.index}`, action(t(key), work, trouble, "link"));
  let plan, links;

  const columns = [
    [t("map.route"), (route) => withNote(joined(routeName(route), route.day), crewOf(route))],
    [t("drivers.done"), (route) => outOf(reported(route), pickupsOf(route).length), "number"],
    [t("drivers.hand_out"), (route) => h("p", { class: "row" }, handOuts(route, links.get(route.index)))],
  ];

  const handOuts = (route, given) => [
    link("drivers.sheet", route, () => sheets(`&route=${route.index}`, `route-${route.index + 1}.html`)),
    given && [
      link("drivers.qr", route, () => showCode(path, route, given)),
      h("a", { href: given.url, target: "_blank", rel: "noreferrer" }, t("drivers.open")),
      link("drivers.revoke", route, () => revoke(`?route=${route.index}`, routeName(route))),
    ],
  ];

  const sheets = (query, name) => download(`${path}/exports/driver-sheets.html?lang=${language}${query}`, name);

  async function revoke(query, name) {
    const body = h("p", {}, t("drivers.revoke_hint"));
    const title = `${t("drivers.revoke")}: ${name}`;
    if (!(await openDialog({ title, body, confirm: t("drivers.revoke"), kind: "danger" }))) return;
    await erase(`${path}/driver-links${query}`);
    take(await get(`${path}/driver-links`));
  }

  function take(answer) {
    links = new Map(answer.links.map((each) => [each.route, each]));
    draw();
  }

  function draw() {
    const [first] = links.values();
    const make = async () => take(await post(`${path}/driver-links`));
    const ofDay = plan.day === null ? "" : `&day=${encodeURIComponent(plan.day)}`;
    const complete = links.size === plan.solution.routes.length;
    fill(
      top,
      h("p", { class: "quiet" }, first ? t("drivers.until", { time: moment(first.expires_at) }) : t("drivers.hint")),
      first && LOOPBACK.includes(new URL(first.url).hostname) && notice("warning", t("drivers.loopback")),
      h(
        "div",
        { class: "row" },
        keyed("make", action(t(complete ? "drivers.renew" : "drivers.make"), make, trouble, "button primary")),
        action(joined(t("export.driver-sheets.html"), plan.day), () => sheets(ofDay, "driver-sheets.html"), trouble),
        first && action(t("drivers.revoke_all"), () => revoke("", t("drivers.everybody")), trouble),
      ),
    );
    list.show(plan.routes);
  }

  function open(shown) {
    plan = shown;
    if (links) draw();
    else get(`${path}/driver-links`).then(take, (error) => fill(trouble, notice("error", error.message)));
    return element;
  }

  return (shown) => ({ label: t("drivers"), count: number(shown.routes.length), draw: () => open(shown) });
}

const reported = (route) => route.stops.filter(({ report }) => report).length;

async function showCode(path, route, { url }) {
  const code = await (await getFile(`${path}/driver-links/${route.index}/qr.svg`)).text();
  const address = h("input", { readonly: true, value: url, "aria-label": t("drivers.link") });
  address.addEventListener("focus", () => address.select());
  openDialog({
    title: joined(routeName(route), route.day, crewOf(route)),
    body: [
      h("img", { class: "qr", alt: t("drivers.qr"), src: `data:image/svg+xml,${encodeURIComponent(code)}` }),
      address,
    ],
    confirm: t("drivers.copy"),
    onConfirm(_, close) {
      address.select();
      document.execCommand("copy"); // the clipboard's own interface is withheld from a page on plain HTTP
      close();
    },
  });
}
