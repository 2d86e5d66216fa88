import { cumulative, flux, testCases } from "./cases.js";

testCases("schemes", {
  "source-in-time": [flux("left"), -2, 1e-6],
  "boundary-order": [flux("1"), 1, 1e-6],
  "flat-cells": [cumulative("bottom"), 2.25676, 0.04],
  "dry-sand": [flux("in"), 1.5, 0.03],
  "aperture-in-a-mesh": [flux("left"), 2, 0.01],
});
