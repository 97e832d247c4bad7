// Files from the API. They are fetched and then saved, because a plain link cannot carry the key.

import { getFile } from "../api.js";
import { h } from "../dom.js";
import { t } from "../language.js";
import { menu } from "./menu.js";

export async function download(path, name) {
  const href = URL.createObjectURL(await getFile(path));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** `files` are `[label, path, name]`. */
export function downloadMenu(files, trouble) {
  const entry = ([label, path, name]) => [
    [label, " ", h("small", {}, name.split(".").at(-1).toUpperCase())],
    () => download(path, name),
  ];
  return menu(t("download"), files.map(entry), trouble, "downloads");
}
