// What the operator has set: `key_required`, `roads`, `map_tiles` and `map_attribution`.

export const service = await (await fetch("/page/settings.json")).json();
