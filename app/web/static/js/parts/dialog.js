// A modal question.

import { h } from "../dom.js";
import { t } from "../language.js";

/** Resolves to whether it was confirmed. With `onConfirm(button, close)`, it stays open until that closes it. */
export function openDialog({ title, body, confirm, kind = "primary", onConfirm = (_, close) => close() }) {
  const yes = h("button", { class: `button ${kind}` }, confirm);
  const no = h("button", { type: "button", class: "button", onclick: () => dialog.close() }, t("cancel"));

  function onsubmit(event) {
    event.preventDefault();
    onConfirm(yes, () => dialog.close("confirmed"));
  }

  const form = h(
    "form",
    { class: "stack", onsubmit },
    h("h2", {}, title),
    body,
    h("div", { class: "row end" }, no, yes),
  );
  const dialog = h("dialog", { "aria-label": title }, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "confirmed");
    });
  });
}

/** Resolves once those who asked have had their answer. */
export async function closeDialogs() {
  for (const dialog of document.querySelectorAll("dialog[open]")) {
    dialog.close();
    await new Promise((resolve) => dialog.addEventListener("close", () => setTimeout(resolve)));
  }
}
