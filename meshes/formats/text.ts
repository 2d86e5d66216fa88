// Text as editors and spreadsheets save it.
import { InputError } from "../../core/errors.js";
import { checkLimit } from "../../core/limits.js";

/** Just below the longest string of V8. */
const MAX_TEXT_BYTES = 500_000_000;

/** Windows-1252 from 0x80 to 0x9f. Its other bytes are the code points of their characters. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const NOT_TEXT: readonly (readonly [RegExp, string, string])[] = [
  [/^PK\cC\cD/, "a workbook or a ZIP archive", "Save the sheet as CSV, or unpack the archive"],
  [/^\xd0\xcf\cQ\xe0/, "an Excel workbook", "Save the sheet as CSV"],
  [/^[^ -~]\x8b/, "compressed with gzip", "Unpack it"],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, "in UTF-32", "Save it as UTF-8"],
];

/** The kind of UTF-16 that a byte-order mark shows, or the zero bytes that ASCII characters have in it. */
export function utf16Kind(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const pairs = Math.min(bytes.length >> 1, 200);
  let [lowFirst, highFirst] = [0, 0];
  for (let k = 0; k < pairs; k++) {
    if (bytes[2 * k] !== 0 && bytes[2 * k + 1] === 0) lowFirst++;
    if (bytes[2 * k] === 0 && bytes[2 * k + 1] !== 0) highFirst++;
  }
  if (lowFirst > 0.6 * pairs && highFirst < 0.1 * pairs) return "utf-16le";
  return highFirst > 0.6 * pairs && lowFirst < 0.1 * pairs ? "utf-16be" : undefined;
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });
const looseUtf8 = new TextDecoder();

/** A character of several bytes in UTF-8, or a byte that is none, in a string of one character a byte. */
const BEYOND_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

function asWindows1252(run: string): string {
  return run.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

/** UTF-8 where the bytes are valid in it, else Windows-1252. A file of UTF-8 may hold a few stray bytes of that page. */
export function decodeBytes(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    let latin = "";
    for (let at = 0; at < bytes.length; at += 8192) latin += String.fromCharCode(...bytes.subarray(at, at + 8192));
    const runs = latin.slice(0, 1 << 20).match(BEYOND_ASCII) ?? [];
    if (2 * runs.filter((run) => run.length > 1).length <= runs.length) return asWindows1252(latin);
    const asUtf8 = (run: string): string => looseUtf8.decode(Uint8Array.from(run, (byte) => byte.charCodeAt(0)));
    return latin.replace(BEYOND_ASCII, (run) => (run.length > 1 ? asUtf8(run) : asWindows1252(run)));
  }
}

/** A warning about names beyond ASCII that come from bytes in a code page, as any page might have been meant. */
export function codePageWarning(bytes: Uint8Array, names: readonly string[]): string | undefined {
  const name = names.find((one) => /\P{ASCII}/u.test(one));
  if (name === undefined || utf16Kind(bytes) || looseUtf8.decode(bytes).includes(name)) return undefined;
  return `names are not in UTF-8, and are read as Windows-1252; if "${name}" is wrong, save the file as UTF-8`;
}

/** The text of a file in UTF-8, UTF-16 or Windows-1252, without byte-order marks, and with "\n" for every line end. */
export function decodeText(bytes: Uint8Array, file: string): string {
  checkLimit({ file }, "bytes of text", bytes.length, MAX_TEXT_BYTES, "Split the file");
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  for (const [signature, kind, remedy] of NOT_TEXT) {
    if (signature.test(start)) throw new InputError({ file }, `the file is ${kind}`, remedy);
  }
  const utf16 = utf16Kind(bytes);
  const marked = start.startsWith("\xef\xbb\xbf") ? 3 : 0;
  const decoded = utf16 ? new TextDecoder(utf16).decode(bytes) : decodeBytes(bytes.subarray(marked));
  let end = decoded.length;
  while (end > 0 && "\0\x1a".includes(decoded[end - 1])) end--; // Padding, and the end mark of DOS.
  const text = decoded
    .slice(0, end)
    .replaceAll("\ufeff", "")
    .replace(/\r\r?\n|\r/g, "\n");
  const zero = text.indexOf("\0");
  if (zero < 0) return text;
  const line = text.slice(0, zero).split("\n").length;
  throw new InputError({ file, line }, "the file holds binary data where text should be", "Save it as plain text");
}

const DECIMAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+))?$/i;
/** Fortran drops the letter before an exponent of three digits. */
const BARE_EXPONENT = /^([+-]?\d*\.\d+)([+-]\d{3})$/;

/** The value of a decimal with a point, such as 1.5e-3 or Fortran's 1.5D-03; NaN for any other text. */
export function parseDecimal(text: string): number {
  const plain = text.trim().replaceAll("\u2212", "-");
  const match = DECIMAL.exec(plain) ?? BARE_EXPONENT.exec(plain);
  if (!match) return Number.NaN;
  return Number(match[2] === undefined ? match[1] : `${match[1]}e${match[2]}`);
}
