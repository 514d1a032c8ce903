// Which header a fix includes.
import { describe, expect, test } from "vitest";
import { C, canBuild, expectToBuild } from "../support/compiler.js";
import { changed, fixed, reviewFiles } from "../support/review.js";
import { testBothSides } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

describe("a header that C reads too", () => {
  const base = {
    "log.h": once(include("<stdio.h>"), "int dump(FILE *to);"),
    "log.c": lines(include("log.h")),
    "main.cpp": main("0", include("log.h")),
  };
  const change = { "log.h": once("int dump(FILE *to);") };
  const head = changed(base, change);
  const fixedHead = async () => fixed(head, (await reviewFiles(base, head)).findings);

  test("gets the C header of a standard name", async () => {
    expect((await fixedHead())["log.h"].match(/#include.*/g)).toEqual(["#include <stdio.h>"]);
  });

  testBothSides({ base, change, build: "gcc -fsyntax-only log.c main.cpp", fails: /unknown type name 'FILE'/ });
  test.skipIf(!canBuild)("the fixed head builds", async () =>
    expectToBuild(await fixedHead(), "gcc -fsyntax-only log.c main.cpp"),
  );
});

describe("a lost name", () => {
  const base = {
    "detail/modes.h": once("enum { FAST = 1 };"),
    "phy.h": once(include("detail/modes.h")),
    "card.h": once(include("phy.h"), "int probe(void);"),
    "main.c": main("FAST", include("card.h")),
  };
  const change = { "card.h": once("int probe(void);") };
  const head = changed(base, change);
  const fixedHead = async () => fixed(head, (await reviewFiles(base, head)).findings);

  test("is restored through the public header that brought it", async () => {
    expect((await fixedHead())["main.c"]).toContain('#include "phy.h"');
  });

  testBothSides({ base, change, build: C, fails: /'FAST' undeclared/ });
  test.skipIf(!canBuild)("the fixed head builds", async () => expectToBuild(await fixedHead(), C));
});
