// Round values for an axis.

/** The least of 1, 2 and 5 times a power of ten that is at least `rough`. */
export function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
}

/** The multiples of `step` from `low` to `high`. */
export function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}

/** Round values from below the least to above the greatest. */
export function roundLevels(values) {
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((one, other) => pick(one, other)));
  const room = high - low > high / 10_000 ? 0 : high / 20 || 1; // so that a flat curve lies in the middle
  const step = roundStep((high - low + 2 * room) / 4.5);
  return multiples(Math.max(0, Math.floor((low - room) / step)) * step, Math.ceil((high + room) / step) * step, step);
}
