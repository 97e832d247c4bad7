// Lines of latitude and longitude, or of x and y: the ground of a map without tiles.

import { precise } from "../format.js";
import { multiples, roundStep } from "../ticks.js";

const SPACING = 90;

/** `margin` is how far the canvas reaches beyond the map's top left corner. */
export function paintGrid(context, map, margin, unit) {
  const size = map.getSize();
  const [topLeft, bottomRight] = [margin.multiplyBy(-1), size.add(margin)].map((corner) =>
    map.containerPointToLatLng(corner),
  );
  const step = roundStep(((bottomRight.lng - topLeft.lng) * SPACING) / (size.x + 2 * margin.x));
  context.save();
  context.translate(margin.x, margin.y);
  Object.assign(context, { font: "10px system-ui, sans-serif", textAlign: "left" });

  function rule(line, value, labelAt) {
    context.fillStyle = "#e3e9e4";
    context.fillRect(...line);
    context.fillStyle = "#6b7972";
    context.fillText(precise(value + 0) + unit, ...labelAt);
  }

  for (const lng of multiples(topLeft.lng, bottomRight.lng, step)) {
    const { x } = map.latLngToContainerPoint([topLeft.lat, lng]);
    rule([x, -margin.y, 1, size.y + 2 * margin.y], lng, [x + 4, 13]);
  }
  for (const lat of multiples(bottomRight.lat, topLeft.lat, step)) {
    const { y } = map.latLngToContainerPoint([lat, topLeft.lng]);
    rule([-margin.x, y, size.x + 2 * margin.x, 1], lat, [5, y - 4]);
  }
  context.restore();
}
