// Keeps the lines of the source maps and drops their columns. A stack trace needs no more, and whole maps would add
// half to the size of the package. Coverage does need the columns, and asks for them with MORTISE_WHOLE_MAPS.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { decode, encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";

const dist: string = fileURLToPath(new URL("..", import.meta.url));

/** Of the segments of a compiled line, those at which the line of the source changes. */
function thin(segments: SourceMapSegment[]): SourceMapSegment[] {
  return segments.flatMap(([column, , sourceLine], i): SourceMapSegment[] =>
    sourceLine === undefined || sourceLine === segments[i - 1]?.[2] ? [] : [[column, 0, sourceLine, 0]],
  );
}

if (!process.env.MORTISE_WHOLE_MAPS) {
  for (const file of readdirSync(dist, { recursive: true, encoding: "utf8" })) {
    if (!file.endsWith(".js.map")) continue;
    const path = join(dist, file);
    const { version, sources, mappings }: { version: number; sources: string[]; mappings: string } = JSON.parse(
      readFileSync(path, "utf8"),
    );
    writeFileSync(path, JSON.stringify({ version, sources, names: [], mappings: encode(decode(mappings).map(thin)) }));
  }
}
