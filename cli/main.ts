#!/usr/bin/env node
import { followParent, needsRestart, restart } from "./limited-addresses.js";

if (needsRestart()) restart();
else {
  followParent();
  await import("./terminal.js");
}
