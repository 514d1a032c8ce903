// Names that `##` builds, and that no file spells.
import { describe, expect, test } from "vitest";
import { C } from "../support/compiler.js";
import { brief, reviewChange } from "../support/review.js";
import { testBothSides, testChange } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

testChange("a macro pastes a definition together in a source that never spells it", {
  build: C,
  change: {
    "hooks.h": once("int hook_idle_start(void);"),
    "hooks.c": lines(
      include("hooks.h"),
      "#define HOOK(kind) int hook_##kind##_start(void) { return 0; }",
      "HOOK(idle)",
    ),
    "main.c": main("hook_idle_start()", include("hooks.h")),
  },
});

describe("where many headers paste names together", () => {
  const base = {
    "join.h": "#pragma once\n#define JOIN(a, b) a##b\n",
    "phy.h": "#pragma once\nstatic inline int get_phy(void) { return 0; }\n",
    "card.h": '#pragma once\n#include "phy.h"\n',
    "all.h": "#pragma once\n",
    "main.c": '#include "all.h"\n#include "card.h"\nint main(void) { return get_phy(); }\n',
  };
  for (let index = 0; index < 60; index++) {
    base[`part${index}.h`] = `#pragma once\n#include "join.h"\nint JOIN(get_, part${index})(void);\n`;
    base["all.h"] += `#include "part${index}.h"\n`;
  }
  const change = { "card.h": "#pragma once\n" };

  test("those that lack a piece of a lost name are not parsed", async () => {
    const result = await reviewChange(base, change);
    expect(brief(result)).toEqual(["error broken-includer card.h:2"]);
    expect(result.stats.parsedFiles).toBeLessThan(10);
  });

  testBothSides({ base, change, build: C, fails: /implicit declaration of function 'get_phy'/ });

  describe("and one of them writes the lost name", () => {
    const before = {
      ...base,
      "part7.h": base["part7.h"].replace("part7", "phy"),
      "phy.h": "#pragma once\nint get_phy(void);\n",
      "phy.c": "int get_phy(void) { return 0; }\n",
    };

    test("it still supplies the name", async () => {
      expect(brief(await reviewChange(before, change))).toEqual([]);
    });

    testBothSides({ base: before, change, build: C });
  });
});
