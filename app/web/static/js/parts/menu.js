// A button that opens a list of things to do.

import { h } from "../dom.js";
import { action } from "./action.js";

/** `entries` are `[content, work]`, or false. A failure is shown in `trouble`. */
export function menu(label, entries, trouble, kind) {
  const opener = h("summary", { class: "button" }, label);

  function close() {
    if (!element.open) return;
    element.open = false;
    opener.focus();
  }

  const item = ([content, work]) => action(content, () => Promise.resolve(work()).finally(close), trouble, "item");
  const items = h("div", { class: "items", tabindex: -1 }, entries.filter(Boolean).map(item));
  const element = h("details", { class: `menu ${kind}` }, opener, items);
  element.addEventListener("keydown", (event) => event.key === "Escape" && close());
  element.addEventListener("focusout", (event) => element.contains(event.relatedTarget) || (element.open = false));
  return element;
}
