// Paints a scene on a canvas, in screen pixels. Marks shrink where there are many in view.

import { COLOURS, SHAPES } from "./shapes.js";

const FADED = 0.18;
const MOST_LABELS = 30;

export class Painter {
  #stamps = new Map();

  /** A scene's point is on the canvas at `point * scale - origin`. */
  constructor(context, { scale, origin, size, ratio }) {
    Object.assign(this, { context, scale, origin, size, ratio });
    context.lineJoin = context.lineCap = "round";
  }

  paint(scene, selected, editor) {
    const [residents, alarms, sites] = [scene.residents, scene.alarms, scene.sites].map((marks) => this.#inView(marks));
    const spacing = Math.sqrt((this.size.x * this.size.y) / (residents.length + alarms.length + 1));
    const radius = Math.max(1.5, Math.min(5.5, spacing / 16));
    const chosen = scene.routes.find(({ route }) => route.index === selected);
    const faded = editor ? 3 * FADED : FADED; // other routes are where stops are dropped
    const bases = new Set(scene.routes.map(({ route }) => route.bank));

    this.context.globalAlpha = chosen ? faded : Math.min(0.8, radius / 5);
    for (const points of scene.dropOffs) this.#line(points, COLOURS.dropOff, radius < 3 ? 0.6 : 1);
    this.context.globalAlpha = chosen ? faded : 0.9;
    for (const { route, points } of scene.routes) this.#line(points, route.colour, Math.max(1, radius / 2.2));
    this.context.globalAlpha = chosen ? faded : 1;
    for (const mark of residents) this.#mark(mark, radius);
    for (const mark of sites)
      this.#mark(mark, Math.max(4, radius) * (bases.has(mark.place) || mark.shape === "dump" ? 1.6 : 1.1));
    this.context.globalAlpha = 1;
    for (const mark of alarms) this.#mark(mark, Math.max(3, radius * 1.3));
    if (chosen) this.#highlight(chosen, [...residents, ...alarms], sites);
    else if (sites.length <= MOST_LABELS) for (const mark of sites) this.#label(mark, mark.place.name);
    if (editor) for (const marks of [residents, alarms]) this.#ring(marks, editor, Math.max(3, radius));
  }

  #ring(marks, { picked, locked }, radius) {
    const { context } = this;
    for (const mark of marks.filter(({ place }) => picked.has(place.id) || locked.has(place.id))) {
      const [x, y, reach] = [this.#x(mark), this.#y(mark), radius + 4];
      Object.assign(context, { strokeStyle: COLOURS.bank, lineWidth: 1.5 });
      if (locked.has(mark.place.id)) context.strokeRect(x - reach, y - reach, 2 * reach, 2 * reach);
      if (!picked.has(mark.place.id)) continue;
      context.beginPath();
      context.arc(x, y, reach, 0, 2 * Math.PI);
      Object.assign(context, { fillStyle: COLOURS.picked, lineWidth: 2 });
      context.fill();
      context.stroke();
    }
  }

  #highlight({ route, points }, residents, sites) {
    this.#line(points, COLOURS.halo, 7);
    this.#line(points, route.colour, 3.5);
    const order = new Map(
      route.stops.filter(({ resident }) => resident).map(({ resident }, index) => [resident, index + 1]),
    );
    const stops = residents.filter(({ place }) => order.has(place));
    for (const mark of stops) this.#mark(mark, 6);
    if (stops.length <= 2 * MOST_LABELS) for (const mark of stops) this.#label(mark, String(order.get(mark.place)));
    for (const mark of sites.filter(
      ({ place }) => place === route.bank || route.stops.some(({ site }) => site === place),
    )) {
      this.#mark(mark, 9);
      this.#label(mark, mark.place.name);
    }
  }

  #x(point) {
    return point.x * this.scale - this.origin.x;
  }

  #y(point) {
    return point.y * this.scale - this.origin.y;
  }

  #inView(marks) {
    const within = (value, limit) => value > -10 && value < limit + 10;
    return marks.filter((mark) => within(this.#x(mark), this.size.x) && within(this.#y(mark), this.size.y));
  }

  #line(points, colour, width) {
    const { context } = this;
    context.beginPath();
    for (const point of points) context.lineTo(this.#x(point), this.#y(point));
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.stroke();
  }

  /** Copying a small picture of a mark is much quicker than filling and stroking its outline. */
  #mark(mark, radius) {
    const key = mark.shape + mark.colour + radius;
    if (!this.#stamps.has(key)) this.#stamps.set(key, stamp(mark, radius, this.ratio));
    const picture = this.#stamps.get(key);
    const side = picture.width / this.ratio;
    const snap = (centre) => Math.round((centre - side / 2) * this.ratio) / this.ratio;
    this.context.drawImage(picture, snap(this.#x(mark)), snap(this.#y(mark)), side, side);
  }

  #label(mark, text) {
    const shown = [text.length > 24 ? `${text.slice(0, 23)}…` : text, this.#x(mark) + 11, this.#y(mark) - 7];
    Object.assign(this.context, { font: "600 12px system-ui, sans-serif", textAlign: "left", lineWidth: 3 });
    Object.assign(this.context, { strokeStyle: COLOURS.halo, fillStyle: COLOURS.bank });
    this.context.strokeText(...shown);
    this.context.fillText(...shown);
  }
}

function stamp({ shape, colour }, radius, ratio) {
  const side = Math.ceil((2.6 * radius + 3) * ratio);
  const canvas = Object.assign(document.createElement("canvas"), { width: side, height: side });
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, side / 2, side / 2);
  for (const [x, y] of SHAPES[shape]) context.lineTo(x * radius, y * radius);
  context.closePath();
  const strokeStyle = colour === COLOURS.halo ? COLOURS.dropOff : COLOURS.halo;
  Object.assign(context, { fillStyle: colour, strokeStyle, lineWidth: Math.min(2.4, radius / 2), lineJoin: "round" });
  context.stroke();
  context.fill();
  return canvas;
}
