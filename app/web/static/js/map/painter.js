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

  paint(scene, selected) {
    const [residents, unserved, banks] = [scene.residents, scene.unserved, scene.banks].map((marks) =>
      this.#inView(marks),
    );
    const spacing = Math.sqrt((this.size.x * this.size.y) / (residents.length + unserved.length + 1));
    const radius = Math.max(1.5, Math.min(5.5, spacing / 16));
    const chosen = scene.routes[selected];
    const bases = new Set(scene.routes.map(({ route }) => route.bank));

    this.context.globalAlpha = chosen ? FADED : Math.min(0.8, radius / 5);
    for (const points of scene.dropOffs) this.#line(points, COLOURS.dropOff, radius < 3 ? 0.6 : 1);
    this.context.globalAlpha = chosen ? FADED : 0.9;
    for (const { route, points } of scene.routes) this.#line(points, route.colour, Math.max(1, radius / 2.2));
    this.context.globalAlpha = chosen ? FADED : 1;
    for (const mark of residents) this.#mark(mark, radius);
    for (const mark of banks) this.#mark(mark, Math.max(4, radius) * (bases.has(mark.place) ? 1.6 : 1.1));
    this.context.globalAlpha = 1;
    for (const mark of unserved) this.#mark(mark, Math.max(3, radius * 1.3));
    if (chosen) this.#highlight(chosen, residents, banks);
    else if (banks.length <= MOST_LABELS) for (const mark of banks) this.#label(mark, mark.place.name);
  }

  #highlight({ route, points }, residents, banks) {
    this.#line(points, COLOURS.halo, 7);
    this.#line(points, route.colour, 3.5);
    const order = new Map(
      route.stops.filter(({ resident }) => resident).map(({ resident }, index) => [resident, index + 1]),
    );
    const stops = residents.filter(({ place }) => order.has(place));
    for (const mark of stops) this.#mark(mark, 6);
    if (stops.length <= 2 * MOST_LABELS) for (const mark of stops) this.#label(mark, String(order.get(mark.place)));
    for (const mark of banks.filter(({ place }) => place === route.bank)) {
      this.#mark(mark, 9);
      this.#label(mark, route.bank.name);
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
