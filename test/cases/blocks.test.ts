import { flux, testCases } from "./cases.js";

testCases("blocks", {
  "two-blocks": [flux("in"), 1, 1e-9],
  "open-fault": [flux("in"), 1 / 1.001, 1e-9],
  "tight-fault": [flux("in"), 0.5, 1e-9],
  "hanging-nodes": [flux("in"), 1, 1e-9],
  "nested-box": [flux("in"), 1, 1e-9],
  "pinched-edge": [flux("in"), 1, 1e-9],
});
