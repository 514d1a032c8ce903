// Past a limit, the check is completed and names it.
import { describe, test } from "vitest";
import { MAX_CONDITION_DEPTH, MAX_FILE_BYTES, MAX_INCLUDE_DEPTH, MAX_MACRO_DEPTH } from "../../../src/base/limits.js";
import { body, faulty, useGitHub } from "../../support/github-world.js";

const world = useGitHub();
const upTo = (count, make) => Array.from({ length: count }, (_, i) => make(i));

const PAST = {
  "a file's size": ["32 MiB", () => ({ "big.h": `#pragma once\n//${"-".repeat(MAX_FILE_BYTES)}\n` })],
  "`#if` nesting": [
    `#if is nested deeper than the limit of ${MAX_CONDITION_DEPTH}`,
    () => ({ "deep.h": `#pragma once\n${"#if 1\n".repeat(5000)}${body("deep")}${"#endif\n".repeat(5000)}` }),
  ],
  "macro nesting": [
    `nested deeper than the limit of ${MAX_MACRO_DEPTH}`,
    () => ({ "deep.h": `#pragma once\n${upTo(5000, (i) => `#define M${i} M${i + 1}\n`).join("")}M0 int deep();\n` }),
  ],
  "macro expansion": [
    "expand to more than the limit of",
    () => ({
      "wide.h": `#pragma once\n${upTo(40, (i) => `#define M${i} M${i + 1} M${i + 1}\n`).join("")}#define M40\nM0 int wide();\n`,
    }),
  ],
  "include depth": [
    `nested deeper than the limit of ${MAX_INCLUDE_DEPTH}`,
    () => ({
      ...Object.fromEntries(upTo(250, (i) => [`h${i}.h`, `#pragma once\n#include "h${i + 1}.h"\n`])),
      "h250.h": "#pragma once\nint deep();\n",
      "deep.cpp": '#include "h0.h"\n\nint deeper() { return deep(); }\n',
    }),
  ],
};

describe("a change", () => {
  test.for(Object.keys(PAST))("past the limit on %s has the rest reviewed", async (limit, { expect }) => {
    const [words, makeFiles] = PAST[limit];
    const pull = await world.repository().openPull({ files: { ...makeFiles(), ...faulty("twice") } });
    const { output, annotations } = await pull.waitForCheck();
    expect(output.summary.replaceAll("\\", "")).toMatch(new RegExp(`Not analysed[^]*${words}`));
    expect(annotations).toContainEqual(expect.objectContaining({ path: "shape.h", annotation_level: "failure" }));
  });
});
