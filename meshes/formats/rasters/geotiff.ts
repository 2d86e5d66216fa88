// The first band of a GeoTIFF. Only `decoder-worker.ts` loads this.
import { fromArrayBuffer } from "geotiff";
import { MAX_RASTER_CELLS, type Raster } from "./raster.js";

const [GEOGRAPHIC, PIXEL_IS_POINT] = [2, 2];

export async function decodeGeoTiff(bytes: Uint8Array<ArrayBuffer>): Promise<Raster> {
  const image = await (await fromArrayBuffer(bytes.buffer)).getImage();
  const counts = [image.getWidth(), image.getHeight()] as const;
  const largest = Math.max(counts[0] * counts[1], image.getTileWidth() * image.getTileHeight());
  if (!(largest <= MAX_RASTER_CELLS && counts[0] * counts[1] > 0))
    throw new Error(`it has ${largest} cells; the limit is ${MAX_RASTER_CELLS}`);
  if (image.getSamplesPerPixel() > 2) throw new Error("it is a picture in colour, not one band of heights");
  const tags = image.getFileDirectory();
  const [matrix, tie, scale] = [
    tags.getValue("ModelTransformation"),
    tags.getValue("ModelTiepoint"),
    tags.getValue("ModelPixelScale"),
  ];
  if (matrix && (matrix[1] !== 0 || matrix[4] !== 0)) throw new Error("it is rotated; warp it so that north is up");
  const steps = matrix ? ([matrix[0], matrix[5]] as const) : scale && ([scale[0], -scale[1]] as const);
  const corner = matrix ? [matrix[3], matrix[7]] : tie && steps?.map((step, axis) => tie[3 + axis] - tie[axis] * step);
  if (!steps || !corner || steps.includes(0) || ![...steps, ...corner].every(Number.isFinite))
    throw new Error("it does not say where it lies");
  const keys = image.getGeoKeys();
  const toCentre = keys?.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : 0.5;
  const parts = (await tags.loadValue("TileOffsets")) ?? (await tags.loadValue("StripOffsets")) ?? [];
  const lengths = (await tags.loadValue("TileByteCounts")) ?? (await tags.loadValue("StripByteCounts")) ?? [];
  if ([...parts].some((offset, k) => !(Number(offset) + Number(lengths[k]) <= bytes.length)))
    throw new Error("it ends early");
  const metadata = await image.getGDALMetadata(0);
  const [factor, offset] = [Number(metadata?.SCALE ?? 1), Number(metadata?.OFFSET ?? 0)];
  const noData = Math.fround(image.getGDALNoData() ?? Number.NaN);
  const [band] = await image.readRasters({ samples: [0] });
  const isWide = band instanceof Float64Array || factor !== 1 || offset !== 0;
  const values = new (isWide ? Float64Array : Float32Array)(band.length);
  for (let k = 0; k < band.length; k++) {
    values[k] = Math.fround(band[k]) === noData || Math.abs(band[k]) > 1e30 ? Number.NaN : factor * band[k] + offset;
  }
  const first = [corner[0] + toCentre * steps[0], corner[1] + toCentre * steps[1]] as const;
  return { counts, first, steps, values, isInDegrees: keys?.GTModelTypeGeoKey === GEOGRAPHIC };
}
