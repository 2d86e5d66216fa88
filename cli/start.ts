// The build points this at a bundle of the program: see `tools/bundle-command.ts`. After `tsc` alone it is never stale.
import "./program.js";
