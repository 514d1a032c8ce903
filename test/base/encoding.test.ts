import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode } from "../../src/base/encoding.js";

test.each([
  ["plain UTF-8", "61c3a9", "utf8", false],
  ["UTF-8 with a byte order mark", "efbbbf61c3a9", "utf8", true],
  ["a legacy code page", "61e9", "latin1", false],
  ["UTF-16", "fffe6100e900", "utf16le", true],
  ["big-endian UTF-16", "feff006100e9", "utf16be", true],
  ["UTF-16 with no byte order mark", "6100e900", "utf16le", false],
])("%s is told from its bytes", (_, hex, encoding, bom) => {
  expect(decode(Buffer.from(hex, "hex"))).toEqual({ text: "aé", encoding, bom });
});

test("any bytes are decoded and encoded without loss", () => {
  const mark = fc.constantFrom("", "efbbbf", "fffe", "feff");
  const property = fc.property(mark, fc.uint8Array(), (hex, rest) => {
    const bytes = Buffer.concat([Buffer.from(hex, "hex"), rest]);
    expect(encode(decode(bytes))).toEqual(bytes);
  });
  fc.assert(property, { seed: 11, numRuns: 1000 });
});
