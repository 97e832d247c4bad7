// Who is served otherwise in one plan than in another.

import { h } from "../dom.js";
import { joined } from "../format.js";
import { t } from "../language.js";
import { Paged } from "../parts/paged.js";
import { table, withNote } from "../parts/table.js";
import { named, routeName } from "../plan/plan.js";

/** The most pressing first. */
const KINDS = ["now_unserved", "added", "cancelled", "now_served", "moved"];

const isAlarming = ({ kind, after }) => kind === "now_unserved" || (kind === "added" && !after);

export function changeCounts({ changes, out_of_service: out }) {
  const byKind = Map.groupBy(changes, ({ kind }) => kind);
  const count = (kind) =>
    h(
      "span",
      { class: byKind.get(kind).some(isAlarming) && "alarming" },
      `${t(`change.${kind}`)}: ${byKind.get(kind).length}`,
    );
  return [
    out.map((index) => h("span", { class: "alarming" }, t("compare.out", { number: String(index + 1) }))),
    changes.length ? KINDS.filter((kind) => byKind.has(kind)).map(count) : h("span", {}, t("compare.nobody_moved")),
  ];
}

export function changeList({ changes }, residents) {
  const known = new Map(residents.map((resident) => [resident.id, resident]));

  function who({ resident: id }) {
    const { name, details } = named(known.get(id) ?? { id });
    return withNote(name, details);
  }

  const columns = [
    [t("resident"), who],
    [t("study.change"), (change) => h("span", { class: isAlarming(change) && "alarming" }, t(`change.${change.kind}`))],
    [t("compare.before"), ({ before }) => servedBy(before)],
    [t("compare.after"), ({ after }) => servedBy(after)],
  ];
  const inOrder = changes.toSorted((one, other) => KINDS.indexOf(one.kind) - KINDS.indexOf(other.kind));
  return new Paged((page) => table(t("compare.who"), columns, page), 10).show(inOrder);
}

function servedBy(assignment) {
  if (!assignment) return "–";
  const { route, bank, day } = assignment;
  return joined(day, route == null ? t("outcome.drop_off", { bank }) : routeName({ index: route }));
}
