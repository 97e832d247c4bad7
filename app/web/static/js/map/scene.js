// A plan in the map's pixels at zoom 0. It is projected once, so that painting only scales and shifts it.

import { COLOURS } from "./shapes.js";

export const latLngOf = ({ lat, lon, x, y }) => L.latLng(lat ?? y, lon ?? x);

export function buildScene(plan, map) {
  const at = new Map();
  for (const place of [...plan.sites, ...plan.residents]) {
    if (place.location) at.set(place, map.project(latLngOf(place.location), 0));
  }
  const through = (places) => places.map((place) => at.get(place)).filter(Boolean);
  const driven = ({ geometry, bank, stops }) =>
    geometry?.map(([lon, lat]) => map.project([lat, lon], 0)) ??
    through([bank, ...stops.map((stop) => stop.site ?? stop.resident), bank]);
  const marks = (places) => places.filter((place) => at.has(place)).map((place) => mark(place, at.get(place)));
  const alarming = ({ unserved, stop }) => unserved || stop?.report?.reason;
  return {
    routes: plan.routes.map((route) => ({ route, points: driven(route) })),
    dropOffs: plan.residents.filter(({ dropOff }) => dropOff).map((each) => through([each, each.dropOff.bank])),
    residents: marks(plan.residents.filter((each) => !alarming(each))),
    alarms: marks(plan.residents.filter(alarming)),
    sites: marks(plan.sites),
  };
}

/** The place whose mark is nearest to a point, if one is within `reach`. Of several on one spot, the topmost. */
export function placeNear(scene, point, reach, wanted = () => true) {
  let [found, least] = [null, reach ** 2];
  for (const marks of [scene.sites, scene.alarms, scene.residents]) {
    for (const { x, y, place } of marks) {
      const away = (x - point.x) ** 2 + (y - point.y) ** 2;
      if (away < least && wanted(place)) [found, least] = [place, away];
    }
  }
  return found;
}

/** Likewise the route whose line is nearest. */
export function routeNear(scene, point, reach) {
  let [found, least] = [null, reach];
  for (const { route, points } of scene.routes) {
    for (let i = 1; i < points.length; i++) {
      const away = L.LineUtil.pointToSegmentDistance(point, points[i - 1], points[i]);
      if (away < least) [found, least] = [route, away];
    }
  }
  return found;
}

export const residentsWithin = (scene, bounds) =>
  [...scene.residents, ...scene.alarms].filter(({ x, y }) => bounds.contains([x, y])).map(({ place }) => place);

function mark(place, { x, y }) {
  const [shape, colour] = look(place);
  return { x, y, place, shape, colour };
}

function look({ kind, used, unserved, skipped, service, route, stop }) {
  if (kind !== "resident") return [kind, used ? COLOURS.bank : COLOURS.halo];
  if (unserved) return ["unserved", COLOURS.unserved];
  if (skipped) return [service, COLOURS.halo];
  if (stop?.report) return [stop.report.status, COLOURS[stop.report.status]];
  return [service, route?.colour ?? COLOURS.dropOff];
}
