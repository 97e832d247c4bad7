// Labelled inputs. Each is named by its path in the request, which is how a fault finds its field.

import { h } from "../dom.js";
import { language, t } from "../language.js";

const RUPIAH = /^(rp\.?|idr)\s*|,-$/gi;
const DECIMAL = /^(\d+([.,]\d*)?|[.,]\d+)$/;
const GROUPED = /^[1-9]\d{0,2}([.,\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
const CLOCK = String.raw`(\d{1,2})(?:[:.]([0-5]\d))?`;
const SPAN = new RegExp(String.raw`^${CLOCK}\s*(?:[-–—]|to|s/?d|sampai)\s*${CLOCK}$`, "i");
const PAIR = /(-?\d+(?:\.\d+)?)(?:,\s*|;\s*|\s+)(-?\d+(?:\.\d+)?)/;
const PAIR_WITH_COMMAS = /^(-?\d+,\d+)[,;]?\s+(-?\d+,\d+)$/;
const PIN = /!3d(-?[\d.]+)!4d(-?[\d.]+)/;

function field(label, control) {
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control);
}

const named = (name) => ({ name, id: `field-${name}` });

export function textField(name, label, attributes = {}) {
  return field(label, h("input", { ...named(name), autocomplete: "off", ...attributes }));
}

export const numberField = (name, label, attributes) => textField(name, label, { inputmode: "decimal", ...attributes });

/** `options` are `[value, text]`. */
export function selectField(name, label, options, chosen) {
  const items = options.map(([value, text]) => h("option", { value, selected: value === chosen }, text));
  return field(label, h("select", named(name), items));
}

const decimalMark = () => (language === "id" ? "," : ".");

/** A number as `FormReader` reads it back. */
export function numberText(value) {
  const text = value.toLocaleString(language, { useGrouping: false, maximumFractionDigits: 12 });
  return GROUPED.test(text) ? `${text}0` : text;
}

/** Reads a form's values, and collects what is wrong with them in the shape of the API's faults. */
export class FormReader {
  faults = [];

  constructor(form) {
    this.form = form;
  }

  text(name) {
    return this.form.elements[name].value.trim() || undefined;
  }

  /**
   * Takes a decimal point or comma, and thousands as the page's language or the rupiah writes them. "50.000" in
   * English has probably not three decimals, but it might, so it is refused.
   */
  number(name) {
    const typed = this.text(name);
    if (typed === undefined) return undefined;
    const text = typed.replace(RUPIAH, "");
    const [, mark] = text.match(GROUPED) ?? [];
    if (!mark && !DECIMAL.test(text)) return this.refuse(name, t("fault.not_a_number"));
    if (mark === decimalMark() && DECIMAL.test(text) && text === typed) {
      return this.refuse(name, t("fault.ambiguous", { whole: text.replace(/\D/, ""), fraction: `${text}0` }));
    }
    return Number((mark ? text.replaceAll(mark, "") : text).replace(",", "."));
  }

  /** "08.00-16.00" as two times in minutes. */
  span(name) {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const [found, ...parts] = text.match(SPAN) ?? [];
    if (!found) return this.refuse(name, t("fault.not_a_span"));
    const [start, end] = [0, 2].map((at) => 60 * parts[at] + Number(parts[at + 1] ?? 0));
    return start <= end ? [start, end] : this.refuse(name, t("fault.backwards"));
  }

  /** Names parted by commas. */
  names(name) {
    const names = this.text(name)?.split(/[,;]/);
    return names?.map((part) => part.trim()).filter(Boolean);
  }

  /** Two coordinates, as a map copies them or as its link holds them. */
  pair(name) {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const [found, ...pair] =
      text.match(PIN) ?? text.match(PAIR_WITH_COMMAS) ?? text.replace(/%2C\+?/gi, ",").match(PAIR) ?? [];
    return found ? pair.map((part) => Number(part.replace(",", "."))) : this.refuse(name, t("fault.not_a_place"));
  }

  refuse(path, message) {
    this.faults.push({ path, message });
  }
}
