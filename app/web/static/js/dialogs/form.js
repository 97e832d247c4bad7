// A dialog whose fields are sent to the service, and which stays open to show what is wrong with them.

import { ApiError } from "../api.js";
import { slot } from "../dom.js";
import { clearFaults, showFaults } from "../forms/faults.js";
import { FormReader } from "../forms/fields.js";
import { whileBusy } from "../parts/action.js";
import { openDialog } from "../parts/dialog.js";

/** `read` makes a value of a FormReader, and `send` is given that value. */
export function formDialog({ body, read, send, ...dialog }) {
  const report = slot();

  function onConfirm(button, close) {
    async function work() {
      const reader = new FormReader(button.form);
      const value = read(reader);
      if (reader.faults.length) throw new ApiError(422, "", reader.faults);
      await send(value);
      close();
    }
    clearFaults(button.form, report);
    whileBusy(button, work, (error) => showFaults(button.form, report, error));
  }

  return openDialog({ ...dialog, body: [body, report], onConfirm });
}
