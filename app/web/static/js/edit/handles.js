// The controls that the editor puts in lists: a box to pick a resident, a grip to move them, and a route's own.

import { breakdownDialog, moveDialog } from "../dialogs/editing.js";
import { h } from "../dom.js";
import { t } from "../language.js";
import { pickupsOf } from "../plan/plan.js";

export function handle(editor, resident) {
  const { id, name } = resident;
  const box = h("input", {
    type: "checkbox",
    checked: editor.picked.has(id),
    "aria-label": t("edit.pick_one", { name }),
    "data-key": `pick-${id}`,
    onchange: () => editor.toggle(resident),
  });
  const grip = h("button", {
    class: editor.locked.has(id) ? "grip locked" : "grip",
    title: t("edit.grip_hint"),
    "aria-label": t(editor.locked.has(id) ? "edit.move_locked" : "edit.move_one", { name }),
    "data-key": `grip-${id}`,
    onpointerdown: (event) => editor.drag(event, resident),
    onclick: () => moveDialog(editor, editor.groupOf(resident)),
    onkeydown: (event) => shift(event, editor, resident),
  });
  return h("span", { class: "row" }, box, grip);
}

export function routeTools(editor, route) {
  const movable = pickupsOf(route).filter(({ resident }) => editor.isMovable(resident));
  const link = (key, onclick) => h("button", { class: "link", "data-key": key, onclick }, t(key));
  return [
    link("edit.pick_all", () => editor.pick(movable.map(({ resident }) => resident.id))),
    link("edit.broken_down", () => breakdownDialog(editor, route)),
  ];
}

/** The up and down arrows take a stop past its neighbour. */
function shift(event, editor, { id, route, stop }) {
  const way = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!way || !route) return;
  event.preventDefault();
  const stops = pickupsOf(route);
  const neighbour = stops[stops.indexOf(stop) + way]?.resident;
  if (!neighbour) return;
  editor.followed = id;
  editor.move([id], { route: route.index, [way < 0 ? "before" : "after"]: neighbour.id });
}
