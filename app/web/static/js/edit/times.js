// Times of day as a dispatcher types them.

import { t } from "../language.js";

export function presentMinute() {
  const now = new Date();
  return 60 * now.getHours() + now.getMinutes();
}

/** Hours go on past 24 for the next day. */
export function timeText(minutes) {
  if (minutes == null) return "";
  const whole = Math.round(minutes);
  return [Math.floor(whole / 60), whole % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

/** From a FormReader: minutes, or undefined for an empty field. */
export function readTime(reader, name) {
  const text = reader.text(name);
  if (text === undefined) return undefined;
  const [, hours, minutes] = text.match(/^(\d{1,2})[:.]([0-5]\d)$/) ?? [];
  return hours ? 60 * hours + Number(minutes) : reader.refuse(name, t("edit.not_a_time"));
}
