// A plan in the map's pixels at zoom 0. It is projected once, so that painting only scales and shifts it.

import { COLOURS } from "./shapes.js";

export const latLngOf = ({ lat, lon, x, y }) => L.latLng(lat ?? y, lon ?? x);

export function buildScene(plan, map) {
  const at = new Map();
  for (const place of [...plan.banks, ...plan.residents]) {
    if (place.location) at.set(place, map.project(latLngOf(place.location), 0));
  }
  const through = (places) => places.map((place) => at.get(place)).filter(Boolean);
  const driven = ({ geometry, bank, stops }) =>
    geometry?.map(([lon, lat]) => map.project([lat, lon], 0)) ??
    through([bank, ...stops.map((stop) => (stop.type === "unload" ? bank : stop.resident)), bank]);
  const marks = (places) => places.filter((place) => at.has(place)).map((place) => mark(place, at.get(place)));
  return {
    routes: plan.routes.map((route) => ({ route, points: driven(route) })),
    dropOffs: plan.residents.filter(({ dropOff }) => dropOff).map((each) => through([each, each.dropOff.bank])),
    residents: marks(plan.residents.filter(({ unserved }) => !unserved)),
    unserved: marks(plan.unserved),
    banks: marks(plan.banks),
  };
}

/** The place whose mark is nearest to a point, if one is within `reach`. Of several on one spot, the topmost. */
export function placeNear(scene, point, reach) {
  let [found, least] = [null, reach ** 2];
  for (const marks of [scene.banks, scene.unserved, scene.residents]) {
    for (const { x, y, place } of marks) {
      const away = (x - point.x) ** 2 + (y - point.y) ** 2;
      if (away < least) [found, least] = [place, away];
    }
  }
  return found;
}

function mark(place, { x, y }) {
  if (place.kind === "bank") return { x, y, place, shape: "bank", colour: place.used ? COLOURS.bank : COLOURS.halo };
  if (place.unserved) return { x, y, place, shape: "unserved", colour: COLOURS.unserved };
  return { x, y, place, shape: place.service, colour: place.route?.colour ?? COLOURS.dropOff };
}
