// English and Indonesian. Each words.json holds each text as a pair, in that order.

import { onDevice } from "./storage.js";

export const LANGUAGES = { en: "English", id: "Bahasa Indonesia" };

const CODES = Object.keys(LANGUAGES);
const FILES = ["/page/words.json", "/page/js/forms/words.json"];
const WORDS = Object.assign(...(await Promise.all(FILES.map(async (file) => (await fetch(file)).json()))));
const preferred = [onDevice.get("language"), ...navigator.languages.map((tag) => tag.split("-")[0])];

export let language = preferred.find((code) => CODES.includes(code)) ?? "en";

export function setLanguage(code) {
  language = code;
  onDevice.set("language", code);
}

export const hasText = (key) => key in WORDS;

/** A text with its {placeholders} filled in. "one|several" is chosen by the value `n`. */
export function t(key, values = {}) {
  const forms = (WORDS[key]?.[CODES.indexOf(language)] ?? key).split("|");
  const text = values.n === 1 ? forms[0] : forms.at(-1);
  return text.replace(/\{(\w+)\}/g, (_, name) => values[name].toLocaleString(language));
}
