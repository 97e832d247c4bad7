// The map. Leaflet pans and zooms; the whole plan is one canvas over it, painted again when the view comes to rest.

import { fill, h } from "../dom.js";
import { onMapClick, onMapPress } from "../edit/gestures.js";
import { t } from "../language.js";
import { empty } from "../parts/notice.js";
import { onEarth } from "../plan/plan.js";
import { service } from "../service.js";
import { paintGrid } from "./grid.js";
import { legend } from "./legend.js";
import { Painter } from "./painter.js";
import { describe } from "./popup.js";
import { buildScene, latLngOf, placeNear, residentsWithin, routeNear } from "./scene.js";

const REACH = 14; // pixels within which a click finds a mark
const LEGIBLE = 250; // residents in view
const MARGIN = 0.25; // of the view, painted beyond each side for a drag to uncover

/** Without locations it only says so. `onSelect` is given a route's index, or null. */
export function planMap(instance, onSelect, signal) {
  const places = [...instance.banks, ...instance.residents, ...(instance.dumps ?? [])];
  const located = places.filter(({ location }) => location);
  if (located.length) return new PlanMap(located, places.length - located.length, onSelect, signal);
  return {
    element: h("section", { class: "card map absent" }, empty(t("map.no_locations"))),
    isUnder: () => false,
    show() {},
    fit() {},
    visit() {},
  };
}

class PlanMap {
  located = true;
  #view = h("div", { class: "view", role: "application", "aria-label": t("map.label") });
  #canvas = h("canvas");
  #legend = h("p", { class: "legend row" });
  #note = h("small");
  #popup = L.popup({ offset: [0, 0], closeButton: false });
  #selected = null;
  #map;
  #overlay;
  #whole;
  #onEarth;
  #unlocated;
  #plan;
  #editor;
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
      h("div", { class: "caption" }, this.#legend, this.#note),
    );
  }

  show(plan, selected, editor) {
    if (plan !== this.#plan) this.#caption(plan); // first, because the map fits what room that leaves
    if (!this.#map) this.#start();
    if (plan !== this.#plan) this.#take(plan);
    [this.#selected, this.#editor] = [selected, editor];
    this.#view.dataset.tool = editor?.tool ?? "";
    this.#paint();
  }

  /** Shows the whole of the selected route, or of the city. */
  fit() {
    const points = this.#scene?.routes.find(({ route }) => route.index === this.#selected)?.points;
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

  /** This and the next few take a pointer's event. */
  isUnder({ clientX, clientY }) {
    return this.#view.contains(document.elementFromPoint(clientX, clientY));
  }

  placeAt(event, wanted, reach = 1) {
    return placeNear(this.#scene, this.#pointAt(event), (reach * REACH) / this.#scale, wanted);
  }

  routeAt(event) {
    return routeNear(this.#scene, this.#pointAt(event), (2 * REACH) / this.#scale);
  }

  residentsBetween(...corners) {
    return residentsWithin(this.#scene, L.bounds(corners.map((corner) => this.#pointAt(corner))));
  }

  locationAt(event) {
    const { lat, lng } = this.#map.wrapLatLng(this.#map.mouseEventToLatLng(event));
    const [y, x] = [lat, lng].map((value) => Number(value.toPrecision(9)));
    return this.#onEarth ? { lat: y, lon: x } : { x, y };
  }

  /** Leaflet measures its element, so this waits until that is in the document. */
  #start() {
    const plane = { crs: L.CRS.Simple, minZoom: -25, maxZoom: 25 };
    const options = {
      zoomSnap: 0.1,
      boxZoom: false,
      zoomControl: false,
      attributionControl: false,
      trackResize: false,
    };
    const map = (this.#map = L.map(this.#view, { ...options, ...(this.#onEarth ? { maxZoom: 20 } : plane) }));
    this.fit();
    L.control.zoom({ position: "topright", zoomInTitle: t("map.zoom_in"), zoomOutTitle: t("map.zoom_out") }).addTo(map);
    if (this.#onEarth) L.control.scale({ imperial: false }).addTo(map);
    if (this.#tiled) addTiles(map);
    this.#overlay = L.svgOverlay(this.#canvas, map.getBounds()).addTo(map);
    map.on("moveend", () => this.#paint());
    map.on("mousemove", ({ originalEvent }) => this.#view.classList.toggle("pointing", !!this.placeAt(originalEvent)));
    map.on("click", ({ originalEvent }) => this.#click(originalEvent));
    this.#view.addEventListener("pointerdown", (event) => this.#press(event), true);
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

  #caption(plan) {
    const straight = this.#onEarth && plan.routes.some(({ geometry }) => !geometry);
    const notes = [straight && t("map.straight_lines"), this.#unlocated && t("map.unlocated", { n: this.#unlocated })];
    fill(this.#legend, legend(plan));
    this.#note.textContent = notes.filter(Boolean).join(" ");
  }

  #take(plan) {
    [this.#plan, this.#scene] = [plan, buildScene(plan, this.#map)];
    if (this.#popup.isOpen()) {
      const { kind, id } = this.#described;
      const place = (kind === "resident" ? plan.residents : plan.sites).find((each) => each.id === id);
      if (place) this.#describe(place);
      else this.#map.closePopup();
    }
  }

  #click(event) {
    if (this.#editor) return onMapClick(event, this.#editor);
    const place = this.placeAt(event);
    this.#onSelect(place?.route?.index ?? null);
    if (place) this.#describe(place);
  }

  #press(event) {
    if (!this.#editor || event.target.closest(".leaflet-control")) return;
    this.#map.closePopup();
    this.#map.dragging[onMapPress(event, this.#editor) ? "disable" : "enable"]();
    window.addEventListener("pointerup", () => this.#map.dragging.enable(), { once: true });
  }

  #describe(place) {
    this.#described = place;
    this.#popup.setLatLng(latLngOf(place.location)).setContent(describe(place)).openOn(this.#map);
  }

  #pointAt(event) {
    return this.#map.project(this.#map.mouseEventToLatLng(event), 0);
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
    new Painter(context, { scale: this.#scale, origin, size, ratio }).paint(this.#scene, this.#selected, this.#editor);
  }
}

function addTiles(map) {
  const attribution = h("span", {}, service.map_attribution).outerHTML;
  const className = service.map_tiles.startsWith("/page/") ? "" : "toned-down"; // our own streets are pale already
  L.control.attribution({ prefix: false }).addTo(map);
  L.tileLayer(service.map_tiles, { attribution, className, maxZoom: 20, maxNativeZoom: 18 }).addTo(map);
}
