// Fields that each stand for a path in an object, and lists of such objects that the user can add to.

import { fill, h } from "../dom.js";
import { t } from "../language.js";
import { numberField, numberText, selectField, textField } from "./fields.js";

const hhmm = (minutes) =>
  [Math.floor(minutes / 60), Math.floor(minutes % 60)].map((part) => String(part).padStart(2, "0")).join(":");

export const spanText = (span) => span.map(hhmm).join("-");

/** How a value is shown, by the FormReader method that reads it. */
const SHOWN = {
  text: String,
  number: numberText,
  span: spanText,
  names: (names) => names.join(", "),
  pair: ({ lat, lon, x, y }) => `${lat ?? x}, ${lon ?? y}`,
};

const valueAt = (object, path) => path.split(".").reduce((inner, step) => inner?.[step], object);

function setAt(object, [step, ...rest], value) {
  const inner = rest.length ? setAt({ ...object[step] }, rest, value) : value;
  if (inner === undefined || (rest.length && !Object.keys(inner).length)) delete object[step];
  else object[step] = inner;
  return object;
}

/** A field is `{path, kind, label}`, and may have a `placeholder`, `options`, a `list`, and `more` if it is rarely needed. */
export function control({ path, kind, label, placeholder, options, list }, texts, prefix = "") {
  const value = texts[path] ?? "";
  if (!options)
    return (kind === "number" ? numberField : textField)(prefix + path, label, { value, placeholder, list });
  const offered = options.some(([known]) => known === value) ? options : [...options, [value, value]];
  return selectField(prefix + path, label, offered, value);
}

/** The fields' texts for an object. */
export function textsOf(fields, object) {
  const given = fields.filter(({ path }) => valueAt(object, path) != null);
  return Object.fromEntries(given.map(({ path, kind }) => [path, SHOWN[kind](valueAt(object, path))]));
}

/** `kept` with what was typed over it. What the user has not touched, or the form does not show, stays exactly. */
export function objectOf(fields, reader, kept = {}, prefix = "") {
  const before = textsOf(fields, kept);
  const changed = fields.filter(({ path }) => reader.text(prefix + path) !== before[path]);
  return changed.reduce((object, { path, kind }) => setAt(object, path.split("."), reader[kind](prefix + path)), {
    ...kept,
  });
}

export function controls(fields, texts, prefix, moreLabel) {
  const grid = (some) =>
    h(
      "div",
      { class: "fields" },
      some.map((field) => control(field, texts, prefix)),
    );
  const more = fields.filter((field) => field.more);
  const open = more.some(({ path }) => texts[path]);
  return [
    grid(fields.filter((field) => !field.more)),
    more.length > 0 && h("details", { open }, h("summary", { class: "quiet" }, moreLabel), grid(more)),
  ];
}

/** The vehicles, banks or dumps that are typed in. `items` are their texts, and are changed in place. */
export class Entries {
  #list = h("div", { class: "stack" });
  #add;
  #name;
  #fields;
  #items;
  #onChange;
  #tools;

  /** `tools` gives further buttons for an entry, from the prefix of its fields' names. */
  constructor(name, fields, items, onChange, tools = () => null) {
    [this.#name, this.#fields, this.#items, this.#onChange, this.#tools] = [name, fields, items, onChange, tools];
    this.#add = h("button", { type: "button", class: "link", onclick: () => this.#addOne() }, t(`add.${name}`));
    this.element = h(
      "fieldset",
      { class: "stack", oninput: (event) => this.#take(event) },
      this.#list,
      h("div", {}, this.#add),
    );
    this.#draw();
  }

  /** Out of use while a table gives the list. */
  set inUse(used) {
    this.element.hidden = this.element.disabled = !used;
  }

  get inUse() {
    return !this.element.disabled;
  }

  read(reader) {
    return this.#items.map(({ kept }, index) => objectOf(this.#fields, reader, kept, this.#prefix(index)));
  }

  #prefix(index) {
    return `${this.#name}[${index}].`;
  }

  #draw() {
    fill(
      this.#list,
      this.#items.map((texts, index) => this.#entry(texts, index)),
    );
    this.#list.hidden = !this.#items.length;
  }

  #entry(texts, index) {
    const remove = h("button", { type: "button", class: "link", onclick: () => this.#remove(index) }, t("remove"));
    const fields = controls(this.#fields, texts, this.#prefix(index), t(`more.${this.#name}`));
    return h(
      "div",
      { class: "entry", role: "group", "aria-label": t(`entry.${this.#name}`, { number: index + 1 }) },
      h("div", {}, fields, this.#tools(this.#prefix(index))),
      remove,
    );
  }

  #addOne() {
    this.#items.push({});
    this.#draw();
    this.#list.lastChild.querySelector("input").focus();
  }

  #remove(index) {
    this.#items.splice(index, 1);
    this.#onChange();
    this.#draw();
    this.#add.focus();
  }

  #take({ target: { name, value } }) {
    const [, index, path] = name.match(/\[(\d+)\]\.(.+)$/);
    this.#items[index][path] = value;
    this.#onChange();
  }
}
