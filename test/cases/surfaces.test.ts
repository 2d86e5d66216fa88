import { flux, testCases } from "./cases.js";

testCases("surfaces", {
  "surface-in-the-air": [flux("west"), 6.06e-5, 0.001],
  "rounded-rim": [flux("in"), 0.5, 0.01, /moved by up to 0\.2\d* onto the rock's boundary/],
  "thin-layer": [flux("in"), 100, 1e-5],
});
