// Buttons whose work takes a while, and may fail.

import { ApiError } from "../api.js";
import { fill, h } from "../dom.js";
import { refusal } from "./notice.js";

/** The button stays focusable while it is busy, but takes no second click. */
export async function whileBusy(button, work, onFailure) {
  if (button.hasAttribute("aria-busy")) return;
  button.setAttribute("aria-busy", "true");
  try {
    await work();
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    onFailure(error);
  } finally {
    button.removeAttribute("aria-busy");
  }
}

/** A failure is shown in `trouble`. */
export function action(content, work, trouble, kind = "button") {
  const button = h("button", { type: "button", class: kind }, content);
  button.addEventListener("click", () => {
    fill(trouble);
    whileBusy(button, work, (error) => fill(trouble, refusal(error)));
  });
  return button;
}
