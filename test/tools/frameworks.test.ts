import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { FrameworkTable, Provided } from "../../src/toolchain/frameworks/table.js";
import { observe } from "../../tools/frameworks/observe.js";
import { pack } from "../../tools/frameworks/pack.js";
import type { Package, Version } from "../../tools/frameworks/packages.js";
import { preprocess } from "../../tools/frameworks/preprocess.js";

const FILES = {
  "config.h": "#ifndef KIT_CONFIG_H\n#define KIT_CONFIG_H\n#include <stddef.h>\n#define KIT_API\n#endif",
  "box.h": `#pragma once
    #include "config.h"
    #define KIT_TEMPORARY
    namespace kit { template <class T> class Box { struct Lid; }; class Tray; }
    #undef KIT_TEMPORARY`,
  "tray.h": `#pragma once
    #ifndef KIT_CONFIG_H
    #include <kit/config.h>
    #endif
    namespace kit {
      class Tray {};
      typedef void (Tray::*Action)(int);
      template <class T> class Box;
      template <> class Box<Tray> {};
      namespace hidden { void fill(); }
      using namespace hidden;
    }`,
  "crate.h": `#pragma once
    class __attribute__((visibility("default"))) Crate {
     public:
      inline Crate(int depth) : width_(depth) {}
      void open(int force) { char local = '}'; }
      ::kit::Tray* tray() const;
      enum Side { Top, Bottom = 2 };
      struct Label { unsigned torn : 1; };
      typedef int Weight;
      friend void ship(Crate&);
     private:
      int width_;
    };`,
  "shelf.h": "#pragma once\n#include <kit/box.h>",
};

let root: string;
let table: FrameworkTable;

beforeAll(() => {
  root = mkdtempSync(join(tmpdir(), "kit-"));
  mkdirSync(join(root, "kit"));
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(root, "kit", name), `${text}\n`);
  const includes = Object.keys(FILES).map((name) => `kit/${name}`);
  const version: Version = { name: "Kit", language: "c++", flags: [`-I${root}`], includes };
  const kit: Package = { versions: () => [version], files: /\/(kit\/.+)$/, members: { fromMacros: ["added"] } };
  table = new FrameworkTable(pack("Catch2", kit, [observe(preprocess(version), version, kit)]));
});

afterAll(() => rmSync(root, { recursive: true }));

test.each([
  ["follows an include that a guard makes empty", "shelf.h", "kit::Box", Provided.Definition],
  ["follows an include that the includer skips", "tray.h", "KIT_API", Provided.Definition],
  ["tells a forward declaration from a definition", "box.h", "kit::Tray", Provided.ForwardDeclaration],
  ["does not take a specialization for the template", "tray.h", "kit::Box", Provided.ForwardDeclaration],
  ["follows a using-directive", "tray.h", "kit::fill", Provided.Definition],
  ["reads a pointer to a member", "tray.h", "kit::Action", Provided.Definition],
  ["leaves out a macro that is undefined again", "box.h", "KIT_TEMPORARY", Provided.Nothing],
  ["leaves out the standard library's names", "config.h", "size_t", Provided.Nothing],
])("%s", (_, header, name, provided) => {
  expect(table.versionsOf(`kit/${header}`)[0]!.provides(table.find(name))).toBe(provided);
});

test("lists the members of classes, and the names of classes that are not global", () => {
  expect(table.data.members?.join(" ")).toBe("Bottom Box Label Lid Side Top Tray Weight added open torn tray width_");
});

test("records the standard headers that are included", () => {
  expect(table.versionsOf("kit/shelf.h")[0]!.external).toEqual(["stddef.h"]);
});
