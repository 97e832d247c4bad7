// The questions that editing a plan asks.

import { fill, h } from "../dom.js";
import { presentMinute, readTime, timeText } from "../edit/times.js";
import { clock, joined } from "../format.js";
import { numberField, selectField, textField } from "../forms/fields.js";
import { language, t } from "../language.js";
import { openDialog } from "../parts/dialog.js";
import { crewOf, pickupsOf, routeAt, routeName } from "../plan/plan.js";
import { formDialog } from "./form.js";

const SERVICES = ["pickup", "self_delivery", "flexible"];
const DETAILS = ["name", "address", "phone", "notes"];

const hint = (key, values) => h("p", { class: "quiet" }, t(key, values));

const fields = (...children) => h("div", { class: "fields" }, children);

export function moveDialog(editor, ids) {
  const { plan } = editor.board;
  const first = plan.everybody.get(ids[0]);
  const routes = plan.routes.map((route) => [String(route.index), joined(routeName(route), route.day, crewOf(route))]);
  const route = selectField("route", t("map.route"), [...routes, ["", t("edit.no_route")]], String(first.route?.index));
  const position = h("div");

  function listPositions() {
    const chosen = route.querySelector("select").value;
    const stops = chosen ? pickupsOf(routeAt(plan, Number(chosen))) : [];
    const others = stops.filter(({ resident }) => editor.isMovable(resident) && !ids.includes(resident.id));
    const beside = (side, { resident: { id, name }, start }) => [
      JSON.stringify({ [side]: id }),
      `${t(`edit.${side}`, { name })} (${clock(start)})`,
    ];
    const options = [
      ...others.map((stop) => beside("before", stop)),
      ...others.slice(-1).map((stop) => beside("after", stop)),
    ];
    fill(position, selectField("position", t("edit.position"), [["{}", t("edit.best_position")], ...options]));
  }

  route.addEventListener("change", listPositions);
  listPositions();
  formDialog({
    title: t("edit.move_one", { name: ids.length > 1 ? t("n.picked", { n: ids.length }) : first.name }),
    body: [route, position],
    confirm: t("edit.move_there"),
    read: (reader) => ({ route: Number(reader.text("route") ?? NaN), ...JSON.parse(reader.text("position")) }),
    send: (target) => void editor.move(ids, { ...target, route: Number.isNaN(target.route) ? null : target.route }),
  });
}

/** For a late request, `resident` has no id. A field that is left as it was is not sent. */
export function residentDialog(editor, resident) {
  const { plan } = editor.board;
  const id = resident.id ?? freeId(plan.everybody, editor.job.instance);
  const axes = editor.job.instance.travel?.metric === "matrix" ? [] : plan.onEarth ? ["lat", "lon"] : ["x", "y"];
  const [window = [], ...laterWindows] = resident.time_windows ?? [];
  const usual = resident.id ? resident : (editor.job.instance.residents[0] ?? {});
  const amount = (name, value, required) => numberField(name, t(`edit.${name}`), { value: typed(value), required });
  const time = (name, value) => textField(name, t(`edit.${name}`), { value: timeText(value), placeholder: "--:--" });

  function read(reader) {
    const touched = (...names) => names.some((name) => isTouched(reader.form.elements[name]));
    const number = (name, known) => (touched(name) ? reader.number(name) : known);
    const details = DETAILS.filter((name) => touched(name)).map((name) => [name, reader.text(name)]);
    const [opens, closes] = [readTime(reader, "opens"), readTime(reader, "closes")];
    const windows = opens === undefined && closes === undefined ? [] : [[opens ?? 0, closes ?? 24 * 60]];
    return {
      id,
      service: reader.text("service"),
      amount: number("amount", resident.amount),
      service_time: number("service_time", usual.service_time) ?? null,
      ...(axes.length && { location: Object.fromEntries(axes.map((axis) => [axis, coordinate(reader, axis)])) }),
      ...(touched("opens", "closes") && { time_windows: [...windows, ...laterWindows] }),
      ...(details.length && { metadata: { ...resident.metadata, ...Object.fromEntries(details) } }),
    };
  }

  async function send(changed) {
    await editor.propose({ resident: changed });
    editor.tool = "stops";
    editor.pick([id]);
  }

  const body = fields(
    DETAILS.map((name) => textField(name, t(`edit.${name}`), { value: resident.metadata?.[name] })),
    amount("amount", resident.amount, true),
    amount("service_time", usual.service_time),
    time("opens", window[0]),
    time("closes", window[1]),
    axes.map((axis) => textField(axis, t(`edit.${axis}`), { value: resident.location?.[axis], required: true })),
    selectField(
      "service",
      t("type"),
      SERVICES.map((name) => [name, t(`service.${name}`)]),
      resident.service,
    ),
  );
  formDialog({ title: resident.name ?? t("edit.request", { id }), body, confirm: t("edit.apply"), read, send });
}

export function timeDialog(editor) {
  formDialog({
    title: t("edit.time_title"),
    body: timeFields(editor, editor.edits.now ?? presentMinute()),
    confirm: t("edit.apply"),
    read: readMoment,
    send: (time) => editor.propose({ time }),
  });
}

export function breakdownDialog(editor, route) {
  const out = presentMinute() > route.start && presentMinute() < route.end;
  formDialog({
    title: t("edit.out", { route: routeName(route) }),
    body: [hint("edit.breakdown_hint"), timeFields(editor, editor.edits.now ?? (out ? presentMinute() : null))],
    confirm: t("edit.apply"),
    read: readMoment,
    send: (time) => editor.propose({ out: route.index, time }),
  });
}

export function replanDialog(editor) {
  const { options = {}, replan = {} } = editor.job.instance;
  formDialog({
    title: t("edit.replan"),
    body: [
      hint("edit.replan_hint"),
      timeFields(editor, editor.edits.now),
      fields(
        numberField("move_cost", t("edit.move_cost"), { placeholder: typed(replan.move_cost ?? 0) }),
        numberField("options.time_limit", t("field.time_limit"), { placeholder: typed(options.time_limit) }),
      ),
    ],
    confirm: t("study.start"),
    read: (reader) => ({
      ...readMoment(reader),
      move_cost: reader.number("move_cost"),
      options: { time_limit: reader.number("options.time_limit") },
    }),
    send: (terms) => editor.finish("replan", terms),
  });
}

export async function discardDialog(editor) {
  const question = { title: t("edit.discard_title"), body: hint("edit.discard_hint"), kind: "danger" };
  if (!editor.canUndo || (await openDialog({ ...question, confirm: t("edit.discard") }))) editor.end();
}

function timeFields({ board, edits }, now) {
  const days = board.plan.days.map((name) => [name, name]);
  return [
    fields(
      textField("now", t("edit.time_now"), { value: timeText(now), placeholder: "--:--" }),
      days.length > 0 && selectField("day", t("day"), days, edits.day ?? board.day),
    ),
    hint("edit.time_hint"),
  ];
}

function readMoment(reader) {
  const now = readTime(reader, "now");
  return { now, day: now !== undefined && reader.form.elements.day ? reader.form.elements.day.value : undefined };
}

function coordinate(reader, axis) {
  const value = Number(reader.text(axis)?.replace(",", "."));
  return Number.isFinite(value) ? value : reader.refuse(axis, t("edit.not_a_coordinate"));
}

function freeId(present, { residents }) {
  const taken = new Set([...present.keys(), ...residents.map(({ id }) => id)]);
  for (let number = 1; ; number++) if (!taken.has(`late-${number}`)) return `late-${number}`;
}

const isTouched = (input) => input.value !== input.defaultValue;

const typed = (value) => value?.toLocaleString(language, { useGrouping: false, maximumFractionDigits: 6 });
