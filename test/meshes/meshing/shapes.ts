import { measureAt } from "../../../meshes/measure.js";
import { simplices } from "../../../meshes/mesh.js";
import { adjacency } from "../../../meshes/topology.js";

export const polygon = (points, holes = []) => ({
  kind: "polygon",
  points: points.flat(),
  holes: holes.map((hole) => hole.flat()),
});
export const networkOf = (...fractures) => ({ source: "test", fractures });
export const level = (ring, z = 0) => ring.map(([x, y]) => [x, y, z]);

/** The shoelace formula. */
export function ringArea(ring) {
  return Math.abs(ring.reduce((sum, [x, y], k) => sum + x * ring.at(k - 1)[1] - y * ring.at(k - 1)[0], 0)) / 2;
}

/** A star-shaped ring around the origin, with radii from `least` to 1. */
export function randomStar(random, count, least) {
  return Array.from({ length: count }, (_, k) => {
    const [angle, radius] = [(2 * Math.PI * (k + 0.49 * random())) / count, least + (1 - least) * random()];
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
}

/** The least angle in degrees, leaving out those between two edges of the outline, and the range of edge lengths. */
export function qualityOf(mesh) {
  const set = simplices(mesh, 2);
  const { faceOf, sidesOn } = adjacency(set);
  const isOuter = (side) => sidesOn.start[faceOf[side] + 1] - sidesOn.start[faceOf[side]] === 1;
  const quality = { angle: 180, shortest: Infinity, longest: 0, perimeter: 0 };
  for (let first = 0; first < set.nodes.length; first += 3) {
    const sides = [0, 1, 2].map((i) => [set.nodes[first + ((i + 1) % 3)], set.nodes[first + ((i + 2) % 3)]]);
    const lengths = sides.map((side) => measureAt(set.xyz, side, 0, 1));
    for (let i = 0; i < 3; i++) {
      const [a, b, c] = [0, 1, 2].map((k) => lengths[(i + k) % 3]);
      const angle = (Math.acos(Math.min(1, (b * b + c * c - a * a) / (2 * b * c))) * 180) / Math.PI;
      if (!(isOuter(first + ((i + 1) % 3)) && isOuter(first + ((i + 2) % 3))))
        quality.angle = Math.min(quality.angle, angle);
      if (isOuter(first + i)) quality.perimeter += a;
      quality.shortest = Math.min(quality.shortest, a);
      quality.longest = Math.max(quality.longest, a);
    }
  }
  return quality;
}
