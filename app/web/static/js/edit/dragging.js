// Drags with a mouse, a pen or a finger: of stops to a route, of a pin to its place, and of a box around stops.

import { h, setText } from "../dom.js";
import { t } from "../language.js";
import { routeAt, routeName } from "../plan/plan.js";

const THRESHOLD = 5; // pixels before a press becomes a drag
const EDGE = 40; // pixels from the window's edge within which it scrolls

export function dragStops(press, editor, resident) {
  const ids = editor.groupOf(resident);
  const what = ids.length > 1 ? t("n.picked", { n: ids.length }) : resident.name;
  const ghost = h("div", { class: "ghost" });
  let target, marked;

  function onMove(event) {
    marked?.removeAttribute("data-drop");
    [target, marked] = targetAt(event, editor, resident, new Set(ids));
    marked?.setAttribute("data-drop", target.before ? "before" : target.after ? "after" : "on");
    setText(ghost, target ? `${what} → ${describe(target, editor.board.plan)}` : what);
    place(ghost, event.clientX + 12, event.clientY + 12);
    if (!editor.board.map.isUnder(event)) scrollNearEdge(event);
  }

  follow(press, ghost, onMove, (dropped) => {
    marked?.removeAttribute("data-drop");
    if (dropped && target) editor.move(ids, target);
  });
}

export function dragPin(press, editor, { id, name }) {
  const { map } = editor.board;
  const ghost = h("div", { class: "ghost pin" }, name);
  const onMove = (event) => place(ghost, event.clientX, event.clientY);
  follow(press, ghost, onMove, (dropped) => {
    if (dropped && map.isUnder(dropped)) editor.take({ resident: { id, location: map.locationAt(dropped) } });
  });
}

export function dragBox(press, editor) {
  const box = h("div", { class: "lasso" });

  function onMove({ clientX: x, clientY: y }) {
    place(box, Math.min(x, press.clientX), Math.min(y, press.clientY));
    Object.assign(box.style, { width: `${Math.abs(x - press.clientX)}px`, height: `${Math.abs(y - press.clientY)}px` });
  }

  follow(press, box, onMove, (dropped) => {
    const within = dropped ? editor.board.map.residentsBetween(press, dropped) : [];
    const pickups = within.filter((each) => editor.isMovable(each) && !each.dropOff);
    editor.pick([...editor.picked, ...pickups.map(({ id }) => id)]);
  });
}

/** `onEnd` is given the last event, or null if the drag was given up. A press that never moves stays a click. */
function follow(press, ghost, onMove, onEnd) {
  if (press.button !== 0) return;
  const over = new AbortController();
  const listen = (type, listener) => window.addEventListener(type, listener, { signal: over.signal });

  function end(event) {
    over.abort();
    if (!ghost.isConnected) return;
    ghost.remove();
    const swallow = (click) => click.stopPropagation();
    window.addEventListener("click", swallow, true);
    setTimeout(() => window.removeEventListener("click", swallow, true));
    onEnd(event);
  }

  listen("pointermove", (event) => {
    if (!ghost.isConnected) {
      if (Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < THRESHOLD) return;
      document.body.append(ghost);
    }
    onMove(event);
  });
  listen("pointerup", end);
  listen("pointercancel", () => end(null));
  listen("keydown", (event) => event.key === "Escape" && end(null));
}

/** Where the stops would go if they were dropped here, and the element that shows it. */
function targetAt(event, editor, dragged, moving) {
  const { map, plan } = editor.board;
  const isNeighbour = (resident) => editor.isMovable(resident) && resident.route && !moving.has(resident.id);
  if (map.isUnder(event)) {
    const neighbour = map.placeAt(event, isNeighbour);
    const route = neighbour?.route ?? map.routeAt(event);
    return [route && { route: route.index, after: neighbour?.id }];
  }
  const under = document.elementFromPoint(event.clientX, event.clientY);
  const [lane, row] = [under?.closest("[data-route]"), under?.closest("[data-resident]")];
  if (!lane) return [];
  const route = Number(lane.dataset.route);
  if (row) {
    const [{ top, height }, id] = [row.getBoundingClientRect(), row.dataset.resident];
    const side = event.clientY < top + height / 2 ? "before" : "after";
    return isNeighbour(plan.everybody.get(id)) ? [{ route, [side]: id }, row] : [];
  }
  const stop = route === dragged.route?.index ? editor.board.timeline.stopAt(routeAt(plan, route), event) : null;
  if (!stop || !isNeighbour(stop.resident)) return [{ route }, lane];
  return [{ route, [stop.start < dragged.stop.start ? "before" : "after"]: stop.resident.id }, lane];
}

function describe({ route, before, after }, plan) {
  const neighbour = plan.everybody.get(before ?? after);
  const name = routeName({ index: route });
  return neighbour ? `${name}, ${t(before ? "edit.before" : "edit.after", { name: neighbour.name })}` : name;
}

function place(element, left, top) {
  Object.assign(element.style, { left: `${left}px`, top: `${top}px` });
}

function scrollNearEdge({ clientY }) {
  if (clientY < EDGE) window.scrollBy(0, -20);
  else if (clientY > innerHeight - EDGE) window.scrollBy(0, 20);
}
