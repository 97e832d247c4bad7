// The tables' places as dots on a map, so that a wrong column or a wrong sign is seen at a glance.

import { h } from "../dom.js";
import { t } from "../language.js";
import { service } from "../service.js";

const MARKS = {
  residents: { radius: 3.5, weight: 0, fillColor: "#12694a", fillOpacity: 0.75 },
  banks: { radius: 7, weight: 2, color: "#fff", fillColor: "#17549e", fillOpacity: 1 },
  dumps: { radius: 7, weight: 2, color: "#fff", fillColor: "#6b4a16", fillOpacity: 1 },
  far: { radius: 11, weight: 3, color: "#b3261e", fill: false },
};

export class Dots {
  #view = h("div", { class: "view", role: "application", "aria-label": t("preview.map") });
  #key = h("p", { class: "row quiet" });
  #shown = "";
  #map = null;
  element = h("figure", { class: "dots" }, this.#view, this.#key);

  constructor(signal) {
    signal.addEventListener("abort", () => this.#map?.remove());
  }

  /** Leaflet measures its element, so that must be in the document. */
  show({ coordinates, places, far }) {
    const groups = [...places, { name: "far", points: far.map(({ location }) => Object.values(location)) }];
    const drawn = Object.keys(MARKS).flatMap((kind) =>
      groups.filter(({ name, points }) => name === kind && points.length),
    );
    this.element.hidden = !drawn.length;
    if (this.#shown === (this.#shown = JSON.stringify([coordinates, drawn])) || !drawn.length) return;
    const onEarth = coordinates === "degrees";
    const latLng = ([first, second]) => (onEarth ? [first, second] : [second, first]);
    this.#start(onEarth);
    const all = drawn.flatMap(({ points }) => points.map(latLng));
    this.#map.fitBounds(all, { padding: [24, 24], maxZoom: onEarth ? 17 : 12, animate: false });
    for (const { name, points } of drawn) {
      for (const point of points)
        L.circleMarker(latLng(point), { ...MARKS[name], interactive: false }).addTo(this.#map);
    }
    const swatch = ({ name }) =>
      h("span", { style: { "--dot": MARKS[name].fillColor ?? MARKS[name].color } }, t(`list.${name}`));
    this.#key.replaceChildren(...drawn.map(swatch));
  }

  #start(onEarth) {
    this.#map?.remove();
    const plane = { crs: L.CRS.Simple, minZoom: -25 };
    const options = {
      zoomSnap: 0.1,
      zoomAnimation: false,
      scrollWheelZoom: false,
      zoomControl: false,
      attributionControl: false,
    };
    const map = (this.#map = L.map(this.#view, { ...options, ...(!onEarth && plane) }));
    L.control.zoom({ zoomInTitle: t("map.zoom_in"), zoomOutTitle: t("map.zoom_out") }).addTo(map);
    if (onEarth) L.control.scale({ imperial: false }).addTo(map);
    if (!onEarth || !service.map_tiles) return;
    L.control
      .attribution({ prefix: false })
      .addTo(map)
      .addAttribution(h("span", {}, service.map_attribution).outerHTML);
    L.tileLayer(service.map_tiles).addTo(map);
  }
}
