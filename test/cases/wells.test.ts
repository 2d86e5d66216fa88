import { flux, testCases } from "./cases.js";

testCases("wells", {
  aquitard: [flux("lower"), 0, 1e-6],
  "aquitard-yield": [flux("w"), -17.1, 0.01],
  "low-vertical-conductivity": [flux("w"), -125.664, 0.025],
  lateral: [flux("w"), -17.9, 0.01],
  doublet: [flux("a"), 27.4084, 0.01],
});
