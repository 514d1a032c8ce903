import { expect, test } from "vitest";
import { scan } from "../../src/syntax/directives.js";
import { check, noise } from "../support/arbitraries.js";

test("no bytes crash or hang the scanner, and its directives are in line order", async () => {
  await check(2000, noise, async (bytes) => {
    const { directives, lines } = scan(bytes);
    const places = [...directives.flatMap(({ line, endLine }) => [line, endLine]), lines + 1];
    expect(places).toEqual(places.toSorted((a, b) => a - b));
  });
});
