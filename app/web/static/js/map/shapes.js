// The marks of the map, as outlines around (0, 0) with a radius of about 1. The legend draws the same ones.

const circle = Array.from({ length: 12 }, (_, step) => [
  Math.cos((step * Math.PI) / 6),
  Math.sin((step * Math.PI) / 6),
]);

export const SHAPES = {
  pickup: circle,
  self_delivery: [
    [0, -1.25],
    [1.2, 0.85],
    [-1.2, 0.85],
  ],
  flexible: [
    [0, -1.3],
    [1.15, 0],
    [0, 1.3],
    [-1.15, 0],
  ],
  bank: [
    [0, -1.25],
    [1.1, -0.3],
    [1.1, 1],
    [-1.1, 1],
    [-1.1, -0.3],
  ],
  dump: [
    [-1.2, -0.9],
    [1.2, -0.9],
    [0.75, 1],
    [-0.75, 1],
  ],
  collected: [
    [-1.4, 0.1],
    [-0.8, -0.5],
    [-0.3, 0.1],
    [0.9, -1.3],
    [1.5, -0.7],
    [-0.3, 1.3],
  ],
  missed: [
    [-1.3, -0.5],
    [1.3, -0.5],
    [1.3, 0.5],
    [-1.3, 0.5],
  ],
  unserved: [
    [0, -0.4],
    [0.8, -1.2],
    [1.2, -0.8],
    [0.4, 0],
    [1.2, 0.8],
    [0.8, 1.2],
    [0, 0.4],
    [-0.8, 1.2],
    [-1.2, 0.8],
    [-0.4, 0],
    [-1.2, -0.8],
    [-0.8, -1.2],
  ],
};

export const COLOURS = {
  bank: "#16241e",
  dropOff: "#86948d",
  unserved: "#d21f1f",
  halo: "#fff",
  collected: "#0c4b35",
  missed: "#d21f1f",
  picked: "rgb(255 214 0 / 45%)",
};
