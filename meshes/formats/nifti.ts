// Label images in NIfTI-1 and NIfTI-2, plain or compressed with gzip.
import { Gunzip, gzipSync } from "fflate";
import { isNIFTI1, isNIFTI2, NIFTI1, NIFTI2 } from "nifti-reader-js";
import { InputError } from "../../core/errors.js";
import { checkLimit, limits } from "../../core/limits.js";

export interface LabelImage {
  /** Voxels along the image's three axes; the first runs fastest in `labels`. */
  readonly shape: readonly number[];
  /** Three rows of four: they take (i, j, k, 1) to the centre of that voxel. */
  readonly affine: readonly (readonly number[])[];
  readonly labels: Int32Array | Uint8Array;
}

type Reader = (view: DataView, at: number, isLittle: boolean) => number;
/** By datatype code: the bytes of a voxel, and how to read it. */
const TYPES: Readonly<Record<number, readonly [number, Reader]>> = {
  2: [1, (view, at) => view.getUint8(at)],
  256: [1, (view, at) => view.getInt8(at)],
  4: [2, (view, at, isLittle) => view.getInt16(at, isLittle)],
  512: [2, (view, at, isLittle) => view.getUint16(at, isLittle)],
  8: [4, (view, at, isLittle) => view.getInt32(at, isLittle)],
  768: [4, (view, at, isLittle) => view.getUint32(at, isLittle)],
  16: [4, (view, at, isLittle) => view.getFloat32(at, isLittle)],
  64: [8, (view, at, isLittle) => view.getFloat64(at, isLittle)],
  1024: [8, (view, at, isLittle) => Number(view.getBigInt64(at, isLittle))],
  1280: [8, (view, at, isLittle) => Number(view.getBigUint64(at, isLittle))],
};
const [HEADER_1, HEADER_2] = [348, 540];
/** A label stored through a scale factor of single precision misses its whole number by up to this. */
const ROUNDING = 0.01;
const SAVE_AGAIN = "Save the image again as one .nii or .nii.gz file";

/** The first `length` bytes of the content, or all if there are fewer. No more than that is unpacked. */
function contentUpTo(bytes: Uint8Array, length: number, file: string): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes.subarray(0, length);
  const parts: Uint8Array[] = [];
  let total = 0;
  const stream = new Gunzip((part) => {
    parts.push(part);
    total += part.length;
  });
  const step = 1 << 14;
  try {
    for (let at = 0; at < bytes.length && total < length; at += step) stream.push(bytes.subarray(at, at + step));
  } catch {
    throw new InputError({ file }, "the compressed data are damaged", SAVE_AGAIN);
  }
  const content = new Uint8Array(total);
  parts.reduce((at, part) => {
    content.set(part, at);
    return at + part.length;
  }, 0);
  return content.subarray(0, length);
}

function readHeader(bytes: Uint8Array, file: string): NIFTI1 | NIFTI2 {
  const start = Uint8Array.from(contentUpTo(bytes, HEADER_2, file)).buffer;
  const header = isNIFTI1(start) ? new NIFTI1() : isNIFTI2(start) ? new NIFTI2() : undefined;
  try {
    header?.readHeader(start.slice(0, header instanceof NIFTI1 ? HEADER_1 : HEADER_2)); // Without its extensions.
  } catch {
    throw new InputError({ file }, "the NIfTI header is damaged", SAVE_AGAIN);
  }
  if (!header) throw new InputError({ file }, "this is no NIfTI image", SAVE_AGAIN);
  return header;
}

function affineOf(header: NIFTI1 | NIFTI2): number[][] {
  const { sform_code, qform_code, pixDims } = header;
  if (sform_code > 0 && sform_code >= qform_code) return header.affine.slice(0, 3);
  const [dx, dy, dz] = [1, 2, 3].map((axis) => (axis > header.dims[0] ? pixDims[axis] || 1 : pixDims[axis]));
  const [b, c, d, x, y, z] = (
    ["quatern_b", "quatern_c", "quatern_d", "qoffset_x", "qoffset_y", "qoffset_z"] as const
  ).map((key) => (qform_code > 0 ? header[key] : 0));
  const handedness = qform_code > 0 && pixDims[0] < 0 ? -1 : 1;
  return new NIFTI1().convertNiftiQFormToNiftiSForm(b, c, d, x, y, z, dx, dy, dz, handedness).slice(0, 3);
}

/** The labels in the bytes of a NIfTI image. Messages use `file`. */
export function parseNifti(bytes: Uint8Array, file: string): LabelImage {
  const header = readHeader(bytes, file);
  const { dims, vox_offset: offset, scl_slope, scl_inter, littleEndian } = header;
  const sizes = [1, 2, 3, 4, 5, 6, 7].map((axis) => (axis <= dims[0] ? dims[axis] : 1));
  const affine = affineOf(header);
  const isSound = dims[0] >= 2 && sizes.every((n) => n >= 1) && Number.isInteger(offset) && offset >= HEADER_1;
  if (!isSound || !affine.flat().every(Number.isFinite))
    throw new InputError({ file }, "the NIfTI header is damaged", SAVE_AGAIN);
  if (sizes.slice(3).some((n) => n > 1)) throw new InputError({ file }, "the image has several volumes", "Keep one");
  const type = TYPES[header.datatypeCode];
  if (!type) throw new InputError({ file }, `voxels of datatype ${header.datatypeCode} are no labels`, "Save integers");
  const [width, read] = type;
  const count = sizes[0] * sizes[1] * sizes[2];
  checkLimit({ file }, "voxels", count, limits.elements, "Crop or coarsen the image");
  checkLimit({ file }, "bytes", offset + width * count, limits.bytes, SAVE_AGAIN);
  const content = contentUpTo(bytes, offset + width * count, file);
  if (content.length < offset + width * count) throw new InputError({ file }, "the image is cut short", SAVE_AGAIN);

  const view = new DataView(content.buffer, content.byteOffset + offset, width * count);
  const [slope, intercept] = scl_slope && Number.isFinite(scl_slope) ? [scl_slope, scl_inter || 0] : [1, 0];
  const labels = new Int32Array(count);
  for (let k = 0; k < count; k++) {
    const value = slope * read(view, width * k, littleEndian) + intercept || 0; // NaN lies outside the mask.
    labels[k] = Math.round(value);
    if (!(Math.abs(labels[k] - value) <= ROUNDING)) {
      throw new InputError({ file }, `voxel ${k} has the value ${value}`, "Threshold the image to whole-number labels");
    }
  }
  return { shape: sizes.slice(0, 3), affine, labels };
}

/** A `.nii.gz` file of byte labels, with lengths in millimetres. */
export function formatNifti({ shape, affine, labels }: LabelImage & { labels: Uint8Array }, note: string): Uint8Array {
  const header = new NIFTI1();
  const sizes = [0, 1, 2].map((axis) => Math.hypot(...affine.map((row) => row[axis])));
  Object.assign(header, {
    littleEndian: true,
    dims: [3, ...shape, 1, 1, 1, 1],
    pixDims: [1, ...sizes, 0, 0, 0, 0],
    datatypeCode: NIFTI1.TYPE_UINT8,
    numBitsPerVoxel: 8,
    vox_offset: HEADER_1 + 4,
    scl_slope: 1,
    xyzt_units: NIFTI1.UNITS_MM,
    sform_code: NIFTI1.XFORM_SCANNER_ANAT,
    affine: [...affine, [0, 0, 0, 1]],
    description: note,
    magic: "n+1",
  });
  const content = new Uint8Array(HEADER_1 + 4 + labels.length);
  content.set(new Uint8Array(header.toArrayBuffer()));
  content.set(labels, HEADER_1 + 4);
  return gzipSync(content, { mtime: 0 });
}
