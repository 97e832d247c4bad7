// The API key: asked for when the service needs one, and kept for this tab unless the user says otherwise.

import { h } from "./dom.js";
import { t } from "./language.js";
import { openDialog } from "./parts/dialog.js";
import { inTab, onDevice } from "./storage.js";

let asking = null;

export const storedKey = () => inTab.get("key") ?? onDevice.get("key");

export function forgetKey() {
  store(null, false);
}

/** Resolves to whether a key was given. Requests that are refused together share one question. */
export function askForKey({ refused }) {
  asking ??= ask(refused).finally(() => (asking = null));
  return asking;
}

async function ask(refused) {
  forgetKey();
  const key = h("input", { type: "password", required: true, pattern: "\\s*[!-~][ -~]*", autocomplete: "off" });
  const remember = h("input", { type: "checkbox" });
  const given = await openDialog({
    title: t("key.title"),
    confirm: t("continue"),
    body: [
      refused ? h("p", { class: "notice error", role: "alert" }, t("key.refused")) : h("p", {}, t("key.why")),
      h("label", { class: "field" }, h("span", {}, t("key.label")), key),
      h("label", { class: "choice" }, remember, t("key.remember")),
    ],
  });
  if (given) store(key.value.trim(), remember.checked);
  return given;
}

function store(key, lasting) {
  inTab.set("key", key);
  onDevice.set("key", lasting ? key : null);
  window.dispatchEvent(new Event("keychange"));
}
