import { describe, expect, test } from "vitest";
import { C, canBuild, expectToBuild, expectToFail } from "./compiler.js";
import { include, main } from "./source-text.js";

const VALID = { "main.c": main("0") };
const BROKEN = { "main.c": main("LIMIT") };

describe.skipIf(!canBuild)("the compiler check", () => {
  test("refuses a wrong verdict", async () => {
    await expect(expectToBuild(BROKEN, C)).rejects.toThrow("'LIMIT' undeclared");
    await expect(expectToFail(VALID, C)).rejects.toThrow("expected true to be false");
  });

  test("refuses a failure for another reason", async () => {
    await expect(expectToFail(BROKEN, C, { diagnostic: /undefined reference/ })).rejects.toThrow("to match");
    await expect(expectToFail(BROKEN, "gcc mistyped.c")).rejects.toThrow("to match");
  });

  test("finds an external header only where a stand-in is given", async () => {
    const files = { "main.c": main("LIMIT", include("<kit/limit.h>")) };
    await expectToBuild(files, C, { external: { "include/kit/limit.h": "enum { LIMIT };\n" } });
    await expectToFail(files, C, { diagnostic: "kit/limit.h: No such file" });
  });
});
