// The data arrays of VTK's XML files: text, base64 or raw bytes; inline or appended; compressed or not.
import type { InputError } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import { COARSEN } from "../cells/assembly.js";
import { type Decompress, inflate, unpackLz4 } from "../compression.js";
import { EXPORT_AGAIN, quoted, Scanner } from "../scanner.js";
import { unpackXz } from "../xz.js";
import { bytesOf, isValueType, type Values, type ValueType, valuesIn } from "./values.js";
import { childrenNamed, type XmlElement } from "./xml.js";

/** Each with a bound on how many times it can shrink data, so that a short file cannot claim much memory. */
const COMPRESSORS = new Map<string, { readonly unpack: Decompress; readonly maxRatio: number }>([
  ["vtkZLibDataCompressor", { unpack: inflate, maxRatio: 1040 }],
  ["vtkLZ4DataCompressor", { unpack: unpackLz4, maxRatio: 256 }],
  ["vtkLZMADataCompressor", { unpack: unpackXz, maxRatio: 8000 }],
]);

/** The next bytes of an array in a buffer of their own, or nothing if there are too few. */
type Take = (length: number) => Uint8Array<ArrayBuffer> | undefined;

function rawSource(bytes: Uint8Array): Take {
  let at = 0;
  return (length) => {
    at += length;
    return at <= bytes.length ? new Uint8Array(bytes.subarray(at - length, at)) : undefined;
  };
}

const [BLANK, PADDING, FOREIGN] = [-1, -2, -3];
const SEXTETS = new Int8Array(256).fill(FOREIGN).fill(BLANK, 0, 33).fill(PADDING, 61, 62);
for (const [value, letter] of [..."ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"].entries()) {
  SEXTETS[letter.charCodeAt(0)] = value;
}

/** Some writers encode a header and its data together and some apart, so padding may stand anywhere. */
function base64Source(text: Uint8Array): Take {
  const state = { at: 0, bits: 0, bitCount: 0 };
  return (length) => {
    if (length > text.length - state.at) return undefined;
    const out = new Uint8Array(length);
    let { at, bits, bitCount } = state;
    for (let filled = 0; filled < length; at++) {
      const sextet = at < text.length ? SEXTETS[text[at]] : FOREIGN;
      if (sextet < 0) {
        if (sextet === FOREIGN) return undefined;
        if (sextet === PADDING) bitCount = 0;
        continue;
      }
      bits = (bits << 6) | sextet;
      bitCount += 6;
      if (bitCount < 8) continue;
      bitCount -= 8;
      out[filled++] = bits >> bitCount;
    }
    Object.assign(state, { at, bits, bitCount });
    return out;
  };
}

export class ArrayReader {
  private readonly littleEndian: boolean;
  private readonly headerType: ValueType;
  private readonly appended: XmlElement | undefined;
  private bytesTaken = 0;

  constructor(
    private readonly scan: Scanner,
    private readonly root: XmlElement,
  ) {
    this.littleEndian = root.attributes.byte_order !== "BigEndian";
    this.headerType = root.attributes.header_type?.endsWith("64") ? "UInt64" : "UInt32";
    [this.appended] = childrenNamed(root, "AppendedData");
  }

  error(element: XmlElement, fault: string, remedy = EXPORT_AGAIN): InputError {
    const name = element.attributes.Name;
    return this.scan.error(`${name ? `the array ${quoted(name)}` : `<${element.name}>`} ${fault}`, remedy, element.at);
  }

  /** An attribute that holds a count. */
  count(element: XmlElement, name: string, otherwise?: number): number {
    const text = element.attributes[name]?.trim();
    if (text === undefined && otherwise !== undefined) return otherwise;
    if (text !== undefined && /^\d{1,15}$/.test(text)) return Number(text);
    throw this.error(element, text === undefined ? `has no ${name}` : `has ${quoted(text)} as its ${name}`);
  }

  /** The values of an array, which must number `expected` if that is given. */
  read(element: XmlElement, expected?: number): Values {
    const { type = "", format = "ascii" } = element.attributes;
    if (!isValueType(type)) throw this.error(element, `has the type ${quoted(type)}, which holds no numbers`);
    if (expected === 0) return new Float64Array(0);
    const check = (count: number): void => {
      if (!Number.isInteger(count) || count !== (expected ?? count)) {
        throw this.error(element, `holds ${count} values instead of ${expected ?? Math.ceil(count)}`);
      }
      this.bytesTaken += count * bytesOf(type);
      checkLimit({ file: this.scan.file }, "bytes of data", this.bytesTaken, limits.bytes, COARSEN);
    };
    if (format.toLowerCase() === "ascii") return this.readText(element, check);
    const bytes = this.readBytes(element, (length) => check(length / bytesOf(type)));
    return valuesIn(bytes.buffer, type, this.littleEndian);
  }

  private readText(element: XmlElement, check: (count: number) => void): Values {
    const { bytes, file } = this.scan;
    let count = 0;
    for (const [from, to] of element.text) {
      for (let at = from; at < to; at++) if (bytes[at] > 32 && (at === from || bytes[at - 1] <= 32)) count++;
    }
    check(count);
    const values = new Float64Array(count);
    let k = 0;
    for (const [from, to] of element.text) {
      const run = new Scanner(bytes.subarray(0, to), file);
      run.at = from;
      while (run.hasMore()) values[k++] = run.number();
    }
    return values;
  }

  private source(element: XmlElement): Take {
    const { scan, appended } = this;
    if (element.attributes.format?.toLowerCase() !== "appended") {
      const runs = element.text.map(([from, to]) => scan.bytes.subarray(from, to));
      return base64Source(runs.find((run) => run.some((byte) => byte > 32)) ?? new Uint8Array(0));
    }
    const mark = appended?.text[0] ? scan.find("_", appended.text[0][0]) : -1;
    if (mark < 0) throw this.error(element, "is appended, but the file has no <AppendedData>");
    const rest = scan.bytes.subarray(mark + 1 + this.count(element, "offset"));
    return appended?.attributes.encoding === "base64" ? base64Source(rest) : rawSource(rest);
  }

  private readBytes(element: XmlElement, check: (length: number) => void): Uint8Array<ArrayBuffer> {
    const source = this.source(element);
    const take = (length: number): Uint8Array<ArrayBuffer> => {
      const bytes = source(length);
      if (!bytes) throw this.error(element, "is cut off or damaged", "Copy or export the file again");
      return bytes;
    };
    const header = (count: number): Values =>
      valuesIn(take(count * bytesOf(this.headerType)).buffer, this.headerType, this.littleEndian);
    const name = this.root.attributes.compressor;
    if (!name) {
      const bytes = take(header(1)[0]);
      check(bytes.length);
      return bytes;
    }
    const compressor = COMPRESSORS.get(name);
    if (!compressor) throw this.error(this.root, `names the compressor ${quoted(name)}`, "Save with zlib, LZ4 or LZMA");
    const [blockCount, blockBytes, lastBytes] = header(3);
    const sizes = Float64Array.from(header(blockCount));
    const packed = take(sizes.reduce((sum, size) => sum + size, 0));
    const length = blockCount === 0 ? 0 : (blockCount - 1) * blockBytes + (lastBytes || blockBytes);
    check(length);
    if (length > compressor.maxRatio * packed.length) throw this.error(element, "announces more than it can hold");
    const out = new Uint8Array(length);
    try {
      for (let block = 0, at = 0; block < blockCount; at += sizes[block++]) {
        const end = block + 1 < blockCount ? (block + 1) * blockBytes : length;
        compressor.unpack(packed.subarray(at, at + sizes[block]), out.subarray(block * blockBytes, end));
      }
    } catch (error) {
      throw this.error(
        element,
        `cannot be decompressed (${(error as Error).message})`,
        "Copy or export the file again",
      );
    }
    return out;
  }
}
