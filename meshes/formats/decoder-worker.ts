// The process that `decodeApart` starts: bytes come on the standard input, and the answer leaves by descriptor 3.
import { createWriteStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { serialize } from "node:v8";

async function answer(): Promise<object> {
  try {
    const bytes = new Uint8Array(await buffer(process.stdin));
    if (process.argv[2] === "GeoTIFF")
      return { value: await (await import("./rasters/geotiff.js")).decodeGeoTiff(bytes) };
    return { value: (await import("./exodus/hdf5.js")).decodeNetcdf4(bytes) };
  } catch (error) {
    return { fault: `${(error as Error | undefined)?.message ?? error}` };
  }
}

createWriteStream("", { fd: 3 }).end(serialize(await answer()));
