import { afterEach, expect, test, vi } from "vitest";
import { wantsColour, withProgress } from "../../src/cli/terminal.js";

afterEach(() => vi.useRealTimers());

test.each([
  [true, {}, true],
  [false, {}, false],
  [true, { NO_COLOR: "1" }, false],
  [true, { NO_COLOR: "" }, true],
  [true, { TERM: "dumb" }, false],
  [false, { FORCE_COLOR: "1" }, true],
  [true, { FORCE_COLOR: "0" }, false],
])("on a terminal %s with %j, colour is %s", (isTTY, env, expected) => {
  expect(wantsColour({ isTTY }, env)).toBe(expected);
});

async function progressAfter(milliseconds, isTTY) {
  vi.useFakeTimers();
  const written = [];
  await withProgress({ isTTY, write: (text) => written.push(text) }, async (onProgress) => {
    vi.advanceTimersByTime(milliseconds);
    onProgress(1200, 55000);
    onProgress(1201, 55000);
  });
  return written;
}

test("long work shows its progress on a terminal, and wipes it", async () => {
  const written = await progressAfter(2000, true);
  expect(written).toEqual([expect.stringContaining("1,200 of 55,000"), expect.stringMatching(/^\r +\r$/)]);
});

test("short work and a pipe show none", async () => {
  expect(await progressAfter(100, true)).toEqual([]);
  expect(await progressAfter(2000, false)).toEqual([]);
});
