// One table as it was understood: a choice of field for each column, and its first rows.

import { h } from "../dom.js";
import { joined, number, span } from "../format.js";
import { hasText, t } from "../language.js";
import { table } from "../parts/table.js";
import { FormReader, numberField, numberText, selectField } from "./fields.js";

const DETAILS = ["name", "address", "phone", "driver", "plate"];
const NEEDED = { residents: "amount", vehicles: "capacity" };

const fieldName = (field) => (hasText(`column.${field}`) ? t(`column.${field}`) : field);

/** `mapping` is this list's, and is changed in place before `onChange` is called. */
export function tableCard(preview, allSheets, mapping, open, onChange) {
  const { name, file, sheets, count, columns, rows } = preview;
  const change = (edit) => (event) => {
    event.stopPropagation();
    if (edit(event.target) !== false) onChange();
  };
  const shown = columns.filter(({ examples }) => examples.length);
  return h(
    "details",
    { class: "table-preview", open, "data-list": name },
    h(
      "summary",
      {},
      h("strong", {}, t(`list.${name}`)),
      " ",
      joined(file, sheets.join(", "), t("preview.rows", { n: count })),
    ),
    h(
      "div",
      { class: "stack" },
      h(
        "div",
        { class: "fields" },
        shown.map((column) => columnField(preview, column, mapping, change)),
      ),
      h("div", { class: "fields" }, standIn(preview, mapping, change), hiddenRows(preview, mapping, change)),
      sheetChoice(name, allSheets, sheets, mapping, onChange),
      rows.length > 0 && [h("h3", {}, t("preview.first_rows")), firstRows(name, rows)],
    ),
  );
}

export function sheetChoice(list, all, read, mapping, onChange) {
  const box = (sheet) => {
    const onchange = ({ target: { checked } }) => {
      mapping.sheets = all.filter((other) => (other === sheet ? checked : read.includes(other)));
      onChange();
    };
    const input = h("input", {
      type: "checkbox",
      checked: read.includes(sheet),
      "data-key": `${list}/${sheet}`,
      onchange,
    });
    return h("label", { class: "choice" }, input, sheet);
  };
  return all.length > 1 && h("p", { class: "row" }, t("preview.sheets", { list: t(`list.${list}`) }), all.map(box));
}

function columnField({ name, choices, columns }, { key, letter, header, field, doubtful, examples }, mapping, change) {
  const prefix = name === "residents" ? "amounts." : "capacities.";
  const measure = field.startsWith(prefix)
    ? field
    : prefix + (header.replace(/\(.*/, "").trim().toLowerCase() || letter);
  const fields = [...new Set([...choices, ...(field === measure ? [] : [field])])];
  const options = [
    ...fields.map((choice) => [choice, fieldName(choice)]),
    [measure, t("column.measure", { name: measure.slice(prefix.length) })],
  ];
  const made = selectField(`column/${name}/${letter}`, joined(letter, header), options, field);
  made.classList.toggle("doubtful", doubtful);
  made.classList.toggle("unused", ["metadata", "ignore"].includes(field));
  made.append(h("small", { class: "examples" }, doubtful && h("b", {}, t("preview.doubtful")), examples.join(" · ")));
  return live(
    made,
    change(({ value }) => {
      const rivals = columns.filter((other) => other.field === value && !["metadata", "ignore"].includes(value));
      mapping.columns = {
        ...mapping.columns,
        ...Object.fromEntries(rivals.map((other) => [other.key, "metadata"])),
        [key]: value,
      };
    }),
  );
}

/** A value for the rows that have none, such as an amount for each container. */
function standIn({ name, given, count }, mapping, change) {
  const field = NEEDED[name];
  const value = mapping.defaults?.[field];
  if (!field || !count || (given.includes(field) && value === undefined)) return null;
  const made = numberField(`mapping.${name}.defaults.${field}`, t(`preview.default_${field}`), {
    value: value === undefined ? "" : numberText(value),
  });
  return live(
    made,
    change((input) => {
      const reader = new FormReader(input.form);
      mapping.defaults = { ...mapping.defaults, [field]: reader.number(input.name) };
      made.querySelector(".fault")?.remove();
      made.append(...reader.faults.map(({ message }) => h("small", { class: "fault" }, message)));
      return !reader.faults.length;
    }),
  );
}

function hiddenRows({ name, hidden_rows }, mapping, change) {
  if (!hidden_rows) return null;
  const options = [
    ["", t("start.detect")],
    ["skip", t("preview.skip")],
    ["read", t("preview.read")],
  ];
  const made = selectField(
    `hidden/${name}`,
    t("preview.hidden", { n: hidden_rows }),
    options,
    mapping.hidden_rows ?? "",
  );
  return live(
    made,
    change(({ value }) => void (mapping.hidden_rows = value || undefined)),
  );
}

/** Keeps the keyboard's focus when the preview is drawn again. */
export function live(field, onChange) {
  const input = field.querySelector("input, select");
  input.dataset.key = input.name;
  input.addEventListener("change", onChange);
  return field;
}

function firstRows(list, rows) {
  const flat = rows.map(({ id, metadata = {}, ...fields }) => ({
    id,
    ...Object.fromEntries(DETAILS.map((detail) => [detail, metadata[detail] === id ? undefined : metadata[detail]])),
    ...fields,
  }));
  const fields = [...new Set(flat.flatMap((row) => Object.keys(row).filter((field) => row[field] !== undefined)))];
  const columns = fields.map((field) => [fieldName(field), (row) => shown(field, row[field]), "tight"]);
  const made = table(joined(t(`list.${list}`), t("preview.first_rows")), columns, flat);
  made.tabIndex = 0;
  return made;
}

function shown(field, value) {
  if (value == null) return "";
  if (field === "location")
    return [value.lat ?? value.x, value.lon ?? value.y]
      .filter((axis) => axis != null)
      .map((axis) => Number(axis.toFixed(6)))
      .join(", ");
  if (field === "service") return t(`service.${value}`);
  if (field === "time_windows") return value.map(span).join(", ");
  if (["hours", "shift", "window"].includes(field)) return span(value);
  if (field === "day_patterns") return value.map((days) => days.join(", ")).join(" | ");
  if (Array.isArray(value)) return value.join(", ");
  if (typeof value !== "object") return typeof value === "number" ? number(value) : value;
  const named = ["amounts", "capacities"].includes(field);
  return Object.entries(value)
    .map(([part, inner]) => (named ? `${part} ${number(inner)}` : shown(part, inner)))
    .join(", ");
}
