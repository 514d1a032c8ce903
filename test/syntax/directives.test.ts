import { expect, test } from "vitest";
import { decode, splitLines } from "../../src/base/encoding.js";
import { scan } from "../../src/syntax/directives.js";
import { check, noise } from "../support/arbitraries.js";

test("no bytes crash or hang the scanner, and each directive is on the line that it names", async () => {
  await check(2000, noise, async (bytes) => {
    const { directives, lines } = scan(bytes);
    const places = [...directives.flatMap(({ line, endLine }) => [line, endLine]), lines + 1];
    expect(places).toEqual(places.toSorted((a, b) => a - b));
    const text = splitLines(decode(bytes).text);
    expect(lines).toBe(text.length);
    for (const { line } of directives) expect(text[line - 1]).toContain("#");
  });
});
