// Files from the API. They are fetched and then saved, because a plain link cannot carry the key.

import { getFile } from "../api.js";
import { h } from "../dom.js";
import { t } from "../language.js";
import { action } from "./action.js";

export async function download(path, name) {
  const href = URL.createObjectURL(await getFile(path));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** `files` are `[label, path, name]`. */
export function downloadMenu(files, trouble) {
  const opener = h("summary", { class: "button" }, t("download"));

  function close() {
    menu.open = false;
    opener.focus();
  }

  const items = files.map(([label, path, name]) => {
    const content = [label, " ", h("small", {}, name.split(".").at(-1).toUpperCase())];
    return action(content, () => download(path, name).finally(close), trouble, "item");
  });
  const menu = h("details", { class: "menu" }, opener, h("div", { class: "items", tabindex: -1 }, items));
  menu.addEventListener("keydown", (event) => event.key === "Escape" && close());
  menu.addEventListener("focusout", (event) => menu.contains(event.relatedTarget) || (menu.open = false));
  return menu;
}
