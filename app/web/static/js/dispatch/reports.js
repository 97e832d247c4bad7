// What drivers report: followed while the view is open, and listed as planned against actual.

import { erase, get } from "../api.js";
import { h, slot } from "../dom.js";
import { clock, joined, moment, number, signed } from "../format.js";
import { t } from "../language.js";
import { action } from "../parts/action.js";
import { Paged } from "../parts/paged.js";
import { table, withNote } from "../parts/table.js";
import { placeCell } from "../plan/listings.js";
import { reportText } from "../plan/plan.js";
import { handsOff } from "../poll.js";

const visitOf = ({ resident, day }) => JSON.stringify([resident, day]);

/** Brings the board's reports up to date, asking only for the new ones unless some were withdrawn. */
export async function refreshReports(path, board, signal) {
  const known = board.reports;
  const since = known.length ? `?since=${encodeURIComponent(known.at(-1).at)}` : "";
  const { reports, total } = await get(`${path}/reports${since}`, signal);
  const fresh = new Set(reports.map(visitOf));
  let all = [...known.filter((report) => !fresh.has(visitOf(report))), ...reports];
  if (all.length !== total) all = (await get(`${path}/reports`, signal)).reports;
  if (all.length === known.length && all.at(-1)?.at === known.at(-1)?.at) return;
  await handsOff(board.element);
  if (signal.aborted) return;
  board.reports = all;
  board.show();
}

/** A function from a plan to its tab, which is there once there are reports. */
export function reportsTab(path, board, signal) {
  const trouble = slot();

  async function withdraw({ resident, day }) {
    await erase(`${path}/reports?${new URLSearchParams({ resident, ...(day && { day }) })}`);
    await refreshReports(path, board, signal);
  }

  function who({ resident }) {
    const place = board.plan.everybody.get(resident);
    return place?.route ? placeCell(place, board) : (place?.name ?? resident);
  }

  const actual = (report) => [
    h("span", { class: report.status }, reportText(report)),
    h(
      "small",
      {},
      joined(!report.reason && signed(report.amount - report.planned_amount), report.note, moment(report.at)),
    ),
  ];
  const columns = [
    [t("resident"), who],
    [t("report.planned"), (each) => withNote(number(each.planned_amount), joined(each.day, clock(each.planned_start)))],
    [t("report.actual"), actual],
    [t("report.mistake"), (report) => action(t("report.withdraw"), () => withdraw(report), trouble, "link")],
  ];
  const list = new Paged((page) => table(t("reports"), columns, page));
  const element = h("div", { class: "stack" }, trouble, list.element);

  return ({ day }) => {
    const reports = board.reports.filter((report) => day === null || report.day === day).reverse();
    const draw = () => list.show(reports) && element;
    const alarming = reports.some(({ reason }) => reason);
    return reports.length > 0 && { label: t("reports"), count: number(reports.length), alarming, draw };
  };
}
