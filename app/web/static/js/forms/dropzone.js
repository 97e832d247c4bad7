// A place to drop or choose one file.

import { fill, h } from "../dom.js";
import { t } from "../language.js";

/** `onChange` is given the file, or null when it is taken away. */
export function dropzone({ name, label, hint, accept, file, onChange }) {
  const input = h("input", { type: "file", id: `file-${name}`, class: "unseen", accept, "aria-label": label });
  const state = h("span", { class: "state" });
  const remove = h("button", { type: "button", class: "link", "aria-label": `${t("remove")}: ${label}` }, t("remove"));
  const target = h("label", { for: input.id }, h("strong", {}, label), state, h("small", {}, hint));
  const zone = h("div", { class: "dropzone" }, input, target, remove);

  function show(chosen) {
    fill(state, chosen?.name ?? t("start.drop"));
    zone.classList.toggle("filled", Boolean(chosen));
    remove.hidden = !chosen;
  }

  function take(chosen) {
    show(chosen);
    onChange(chosen);
  }

  input.addEventListener("change", () => {
    if (input.files.length) take(input.files[0]);
    input.value = ""; // so that the same file, corrected, can be chosen again
  });
  remove.addEventListener("click", () => {
    take(null);
    input.focus();
  });
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", ({ dataTransfer: { files } }) => {
    zone.classList.remove("over");
    if (files.length === 1) take(files[0]);
    else if (files.length) fill(state, t("start.one_file"));
  });
  show(file);
  return zone;
}
