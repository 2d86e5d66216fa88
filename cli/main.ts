#!/usr/bin/env node
import { followParent, needsRestart, restart } from "./limited-addresses.js";
import { manifest } from "./manifest.js";

if (["--version", "-V"].includes(process.argv[2])) console.log(manifest.version);
else if (needsRestart()) restart();
else {
  followParent();
  await import("./terminal.js");
}
