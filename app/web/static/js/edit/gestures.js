// What a press and a click on the map do while its plan is edited.

import { residentDialog } from "../dialogs/editing.js";
import { dragBox, dragPin } from "./dragging.js";

/** Returns whether it begins a drag, in which case the map must not pan. A finger drags only what is picked. */
export function onMapPress(event, editor) {
  if (editor.tool === "add" || !event.isPrimary) return false;
  const draggable = (place) =>
    editor.isMovable(place) && (event.pointerType !== "touch" || editor.picked.has(place.id));
  const { map } = editor.board;
  const resident = map.placeAt(event, (place) => editor.picked.has(place.id)) ?? map.placeAt(event, draggable, 0.6);
  if (event.shiftKey) dragBox(event, editor);
  else if (!resident) return false;
  else if (editor.tool === "pins") dragPin(event, editor, resident);
  else editor.drag(event, resident);
  return true;
}

export function onMapClick(event, editor) {
  const { map } = editor.board;
  if (editor.tool === "add") return residentDialog(editor, { location: map.locationAt(event) });
  const resident = map.placeAt(event, (place) => editor.isMovable(place));
  if (!resident) editor.pick([]);
  else if (event.shiftKey || event.ctrlKey || event.metaKey) editor.toggle(resident);
  else editor.pick([resident.id]);
}
