import { flux, testCases } from "./cases.js";

testCases("sides", {
  "conduit-beside-seal": [flux("in"), 1.961, 0.01],
  "gap-under-wall": [flux("in"), 0.1356, 0.08],
  "side-by-side": [flux("inlet"), 84.75, 0.05],
  "anisotropic-fracture": [flux("left"), 4.96, 0.02],
  "folded-seal": [flux("in"), 1.986e-4, 0.04, /follows only part of the barrier recumbent/],
  "forty-seals": [flux("inlet"), 0.665, 0.04],
});
