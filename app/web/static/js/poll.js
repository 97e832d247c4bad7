// Keeps a view up to date, through restarts of the service.

import { ApiError } from "./api.js";
import { fill, h } from "./dom.js";
import { t } from "./language.js";
import { notice } from "./parts/notice.js";

const RETRY_MS = 2000;

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Calls `refresh` until it returns true or `signal` aborts, and shows its failures in `trouble`.
 * A slow refresh is followed by as long a rest, so that a large plan leaves the page time for its user.
 */
export async function poll(refresh, { every, signal, trouble }) {
  while (!signal.aborted) {
    const began = performance.now();
    try {
      const done = await refresh();
      fill(trouble);
      if (done) return;
      await sleep(Math.max(every, Math.min(performance.now() - began, 5000)));
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      await recover(error, trouble);
    }
    while (document.hidden) await sleep(every);
  }
}

/** Waits a moment for a click or a drag to end, which a redraw under the pointer would spoil. */
export async function handsOff(element) {
  for (let tries = 0; tries < 20 && element.matches(":active"); tries++) await sleep(100);
}

function recover(error, trouble) {
  if (error.temporary) {
    if (!trouble.querySelector(".warning")) fill(trouble, notice("warning", t("error.reconnecting")));
    return sleep(RETRY_MS);
  }
  return new Promise((onclick) => {
    fill(trouble, notice("error", error.message, " ", h("button", { class: "link", onclick }, t("try_again"))));
  });
}
