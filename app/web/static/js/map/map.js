// The map. Leaflet pans and zooms; the whole plan is one canvas over it, painted again when the view comes to rest.

import { h } from "../dom.js";
import { t } from "../language.js";
import { empty } from "../parts/notice.js";
import { onEarth } from "../plan/plan.js";
import { service } from "../service.js";
import { paintGrid } from "./grid.js";
import { legend } from "./legend.js";
import { Painter } from "./painter.js";
import { describe } from "./popup.js";
import { buildScene, latLngOf, placeNear } from "./scene.js";

const REACH = 14; // pixels within which a click finds a mark
const LEGIBLE = 250; // residents in view
const MARGIN = 0.25; // of the view, painted beyond each side for a drag to uncover

/** Has `element`, `show(plan, selected)`, `fit()` and `visit(place)`. `onSelect` is given a route's index, or null. */
export function planMap(instance, onSelect, signal) {
  const places = [...instance.banks, ...instance.residents];
  const located = places.filter(({ location }) => location);
  if (located.length) return new PlanMap(located, places.length - located.length, onSelect, signal);
  return {
    element: h("section", { class: "card map absent" }, empty(t("map.no_locations"))),
    show() {},
    fit() {},
    visit() {},
  };
}

class PlanMap {
  #view = h("div", { class: "view", role: "application", "aria-label": t("map.label") });
  #canvas = h("canvas");
  #note = h("small");
  #popup = L.popup({ offset: [0, 0], closeButton: false });
  #selected = null;
  #map;
  #overlay;
  #whole;
  #onEarth;
  #unlocated;
  #plan;
  #scene;
  #described;
  #onSelect;
  #signal;

  constructor(located, unlocated, onSelect, signal) {
    this.#onEarth = onEarth(located);
    this.#unlocated = unlocated;
    this.#onSelect = onSelect;
    this.#signal = signal;
    this.#whole = L.latLngBounds(located.map(({ location }) => latLngOf(location)));
    const showAll = () => {
      onSelect(null);
      this.fit();
    };
    const all = h("button", { class: "button show-all", onclick: showAll }, t("map.show_all"));
    this.element = h(
      "section",
      { class: "card map" },
      this.#view,
      all,
      h("div", { class: "caption" }, legend(), this.#note),
    );
  }

  show(plan, selected) {
    if (!this.#map) this.#start();
    if (plan !== this.#plan) this.#take(plan);
    this.#selected = selected;
    this.#paint();
  }

  /** Shows the whole of the selected route, or of the city. */
  fit() {
    const points = this.#scene?.routes[this.#selected]?.points;
    const bounds = points?.length ? L.latLngBounds(points.map((point) => this.#map.unproject(point, 0))) : this.#whole;
    const onePoint = bounds.getNorthEast().equals(bounds.getSouthWest(), 0);
    const padding = this.#map.getSize().multiplyBy(points ? 0.12 : 0.05);
    this.#map.closePopup();
    this.#map.fitBounds(bounds, { padding, animate: false, maxZoom: onePoint && !this.#onEarth ? 5 : 17 });
  }

  /** Brings a place into view, close enough to tell it from its neighbours. */
  visit(place) {
    const crowding = Math.log2(this.#plan.residents.length / LEGIBLE) / 2;
    const zoom = this.#map.getBoundsZoom(this.#whole) + crowding;
    if (crowding > 0 && zoom > this.#map.getZoom())
      this.#map.setView(latLngOf(place.location), zoom, { animate: false });
    else this.#map.panInside(latLngOf(place.location), { padding: [40, 40], animate: false });
    this.#describe(place);
    this.element.scrollIntoView({ block: "nearest" });
  }

  /** Leaflet measures its element, so this waits until that is in the document. */
  #start() {
    const plane = { crs: L.CRS.Simple, minZoom: -25, maxZoom: 25 };
    const options = { zoomSnap: 0.1, zoomControl: false, attributionControl: false, trackResize: false };
    const map = (this.#map = L.map(this.#view, { ...options, ...(this.#onEarth ? { maxZoom: 20 } : plane) }));
    this.fit();
    L.control.zoom({ position: "topright", zoomInTitle: t("map.zoom_in"), zoomOutTitle: t("map.zoom_out") }).addTo(map);
    if (this.#onEarth) L.control.scale({ imperial: false }).addTo(map);
    if (this.#tiled) addTiles(map);
    this.#overlay = L.svgOverlay(this.#canvas, map.getBounds()).addTo(map);
    map.on("moveend", () => this.#paint());
    map.on("mousemove", (event) => this.#view.classList.toggle("pointing", Boolean(this.#placeAt(event))));
    map.on("click", (event) => {
      const place = this.#placeAt(event);
      this.#onSelect(place?.route?.index ?? null);
      if (place) this.#describe(place);
    });
    const resizing = new ResizeObserver(() => map.invalidateSize());
    resizing.observe(this.#view);
    this.#signal.addEventListener("abort", () => {
      resizing.disconnect();
      setTimeout(() => map.remove(), 500); // Leaflet fails if it is removed in the middle of a zoom
    });
  }

  get #tiled() {
    return this.#onEarth && service.map_tiles;
  }

  #take(plan) {
    [this.#plan, this.#scene] = [plan, buildScene(plan, this.#map)];
    const straight = this.#onEarth && plan.routes.some(({ geometry }) => !geometry);
    const notes = [straight && t("map.straight_lines"), this.#unlocated && t("map.unlocated", { n: this.#unlocated })];
    this.#note.textContent = notes.filter(Boolean).join(" ");
    if (this.#popup.isOpen()) {
      const { kind, id } = this.#described;
      this.#popup.setContent(
        describe((kind === "bank" ? plan.banks : plan.residents).find((place) => place.id === id)),
      );
    }
  }

  #describe(place) {
    this.#described = place;
    this.#popup.setLatLng(latLngOf(place.location)).setContent(describe(place)).openOn(this.#map);
  }

  #placeAt({ latlng }) {
    return placeNear(this.#scene, this.#map.project(latlng, 0), REACH / this.#scale);
  }

  get #scale() {
    return this.#map.getZoomScale(this.#map.getZoom(), 0);
  }

  #paint() {
    const [map, ratio] = [this.#map, Math.min(devicePixelRatio, 2)];
    if (!map.getSize().x) return;
    const margin = map.getSize().multiplyBy(MARGIN).round();
    const size = map.getSize().add(margin.multiplyBy(2));
    const origin = map.getPixelBounds().min.subtract(margin);
    this.#overlay.setBounds(L.latLngBounds(map.unproject(origin), map.unproject(origin.add(size))));
    Object.assign(this.#canvas, { width: size.x * ratio, height: size.y * ratio });
    const context = this.#canvas.getContext("2d");
    context.scale(ratio, ratio);
    if (!this.#tiled) paintGrid(context, map, margin, this.#onEarth ? "°" : "");
    new Painter(context, { scale: this.#scale, origin, size, ratio }).paint(this.#scene, this.#selected);
  }
}

function addTiles(map) {
  const attribution = h("span", {}, service.map_attribution).outerHTML;
  L.control.attribution({ prefix: false }).addTo(map);
  L.tileLayer(service.map_tiles, { attribution, maxZoom: 20, maxNativeZoom: 18 }).addTo(map);
}
