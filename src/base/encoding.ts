// Converts a file's bytes to text and back without loss, whatever its encoding.
import { isUtf8 } from "node:buffer";

/** `latin1` stands for every legacy code page: it maps each byte to one character and back. */
export type Encoding = "utf8" | "utf16le" | "utf16be" | "latin1";

export interface Decoded {
  /** The text without the byte order mark, and with the file's own line endings. */
  readonly text: string;
  readonly encoding: Encoding;
  readonly bom: boolean;
}

const BOMS: Record<Encoding, readonly number[]> = {
  utf8: [0xef, 0xbb, 0xbf],
  latin1: [0xef, 0xbb, 0xbf],
  utf16le: [0xff, 0xfe],
  utf16be: [0xfe, 0xff],
};

export function decode(bytes: Uint8Array): Decoded {
  const encoding = detectUtf16(bytes) ?? (isUtf8(bytes) ? "utf8" : "latin1");
  const bom = hasBom(bytes, encoding);
  const body = asBuffer(bytes).subarray(bom ? BOMS[encoding].length : 0);
  const text = encoding === "utf16be" ? Buffer.from(body).swap16().toString("utf16le") : body.toString(encoding);
  return { text, encoding, bom };
}

export function encode({ text, encoding, bom }: Decoded): Buffer {
  // Inserted text, such as a path, may have characters that Latin-1 cannot hold. Write those as UTF-8.
  const fitted = encoding === "latin1" ? text.replace(/[\u0100-\uffff]+/g, utf8AsLatin1) : text;
  const body = encoding === "utf16be" ? Buffer.from(text, "utf16le").swap16() : Buffer.from(fitted, encoding);
  return bom ? Buffer.concat([Buffer.from(BOMS[encoding]), body]) : body;
}

/**
 * Returns the file in a form that can be scanned byte by byte: one byte for each ASCII character, and no byte order
 * mark. UTF-16 is converted to UTF-8. Any other encoding is returned as a view, without a copy.
 */
export function narrowBytes(bytes: Uint8Array): Buffer {
  if (detectUtf16(bytes)) return Buffer.from(decode(bytes).text);
  return asBuffer(bytes).subarray(hasBom(bytes, "utf8") ? BOMS.utf8.length : 0);
}

/** Splits a text into lines without their endings. A final newline adds no empty line. */
export function splitLines(text: string): string[] {
  const lines = text.split(/\r?\n/);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/** Detects UTF-16 by its byte order mark, or by the zero bytes of its first two characters. Undefined otherwise. */
function detectUtf16(bytes: Uint8Array): Encoding | undefined {
  if (bytes.length % 2 !== 0) return undefined;
  if (hasBom(bytes, "utf16le")) return "utf16le";
  if (hasBom(bytes, "utf16be")) return "utf16be";
  if (bytes.length < 4) return undefined;
  if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return "utf16le";
  if (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]) return "utf16be";
  return undefined;
}

const hasBom = (bytes: Uint8Array, encoding: Encoding): boolean => BOMS[encoding].every((byte, i) => bytes[i] === byte);
const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
const utf8AsLatin1 = (text: string): string => Buffer.from(text).toString("latin1");
