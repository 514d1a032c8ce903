// Files as people save them, from the webhook to the fix button's commit.
import { describe, test } from "vitest";
import { body, CHECKOUT, DROPPED_INCLUDE, HEADER, places, SHOP, useGitHub } from "../../support/github-world.js";

const world = useGitHub();

/** Every file starts with a comment, so that a first line can hold bytes that are not UTF-8. */
const commented = (bytes) => (text) => Buffer.from(text.replace("COMMENT", bytes), "latin1");
const SAVED = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "a BOM": (text) => `\ufeff${text}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`.replaceAll("\n", "\r\n"), "utf16le"),
  "UTF-16, big-endian": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "Latin-1": commented("caf\xe9"),
  // The second byte of the first character is a backslash.
  "Shift-JIS": commented("\x95\x5c\x8e\xa6"),
  "no final newline": (text) => text.trimEnd(),
};

const saveAll = (files, save) =>
  Object.fromEntries(
    Object.entries(files).map(([path, text]) => [
      path,
      save(`${/\.(h|cpp)$/.test(path) ? "//" : "#"} COMMENT\n${text}`),
    ]),
  );
const annotated = (run) =>
  run.annotations.map(({ title, path, start_line: line }) => `${title} ${path}:${line}`).sort();

async function pressButton(pull, run) {
  await pull.repository.clickAction(run);
  await world.github.until(() => pull.head !== run.head_sha);
  return pull.waitForCheck();
}

describe.concurrent("sources, build files and the configuration", () => {
  const BUILD = "project(shop CXX)\nadd_executable(shop main.cpp shape.cpp)\nadd_executable(till checkout.cpp)\n";
  const base = { ...SHOP, ...CHECKOUT, "CMakeLists.txt": BUILD, ".headerbot.yml": "fail_on: never\n" };
  const change = {
    ...DROPPED_INCLUDE,
    "shape.h": HEADER + body("twice"),
    "spare.cpp": "int spare() { return 0; }\n",
  };
  const fixed = {
    "shape.h": `${HEADER}inline ${body("twice")}`,
    "checkout.cpp": CHECKOUT["checkout.cpp"].replace("\n", '\n#include "price.h"\n'),
  };

  test.for(Object.keys(SAVED))("with %s give the same findings, and fixes keep every byte", async (how, { expect }) => {
    const repository = world.repository(saveAll(base, SAVED[how]));
    const pull = await repository.openPull({ files: saveAll(change, SAVED[how]) });
    const run = await pull.waitForCheck();
    expect([run.conclusion, ...annotated(run)]).toEqual([
      "success",
      "broken-includer cart.h:3",
      "definition-in-header shape.h:5",
      "source-not-built spare.cpp:1",
    ]);
    expect(pull.reviews).toHaveLength(1);

    await pressButton(pull, run);
    for (const [path, saved] of Object.entries(saveAll(fixed, SAVED[how]))) {
      expect(repository.file(path, pull.head).bytes.toString("latin1")).toBe(Buffer.from(saved).toString("latin1"));
    }
  });

  test.for(["CRLF", "a BOM", "Latin-1", "Shift-JIS", "no final newline"])(
    "with %s get a suggestion that keeps every other byte",
    async (how, { expect }) => {
      const repository = world.repository(saveAll(SHOP, SAVED[how]));
      const pull = await repository.openPull({ files: saveAll({ "shape.h": change["shape.h"] }, SAVED[how]) });
      await pull.waitForCheck();
      await pull.applySuggestions();
      expect(repository.file("shape.h", pull.head).bytes).toEqual(Buffer.from(saveAll(fixed, SAVED[how])["shape.h"]));
    },
  );
});

describe.concurrent("a repository", () => {
  test("with spaces and accents in its paths gets its comment, links that work, and its fix", async ({ expect }) => {
    const inFolder = (files) =>
      Object.fromEntries(Object.entries(files).map(([path, text]) => [`mon café/${path}`, text]));
    const repository = world.repository(inFolder(SHOP));
    const pull = await repository.openPull({ files: inFolder({ "shape.h": HEADER + body("twice") }) });
    const run = await pull.waitForCheck();
    expect(places(pull)).toEqual(["mon café/shape.h RIGHT 4"]);
    expect(pull.comments[0].body).toContain(`/blob/${pull.head}/mon%20caf%C3%A9/main.cpp#L1`);
    expect((await pressButton(pull, run)).conclusion).toBe("success");
  });

  test("with a linked folder, a submodule and an LFS pointer has only its own fault", async ({ expect }) => {
    const pointer = (digit) => `version https://git-lfs.github.com/spec/v1\noid sha256:${digit.repeat(64)}\nsize 912\n`;
    const uses = '#include "api/shape.h"\n#include "zip/zip.h"\n\n';
    const repository = world.repository({
      ".gitmodules": '[submodule "zip"]\n\tpath = zip\n\turl = ../zip\n',
      zip: { submodule: "1".repeat(40) },
      api: { symlink: "lib" },
      "CMakeLists.txt": "project(shop CXX)\nadd_executable(shop main.cpp table.cpp lib/shape.cpp)\n",
      "lib/shape.h": HEADER,
      "lib/shape.cpp": SHOP["shape.cpp"],
      "table.h": pointer("a"),
      "table.cpp": '#include "table.h"\n',
      "main.cpp": `${uses}int main() { return area(2); }\n`,
    });
    const files = {
      zip: { submodule: "2".repeat(40) },
      "table.h": pointer("b"),
      "lib/shape.h": HEADER + body("twice"),
      "main.cpp": `${uses}int main() { return area(zip_level()); }\n`,
      "table.cpp": '#include "table.h"\n\nint first() { return TABLE[0]; }\n',
    };
    const run = await (await repository.openPull({ files })).waitForCheck();
    expect([run.conclusion, ...annotated(run)]).toEqual(["failure", "definition-in-header lib/shape.h:4"]);
  });
});
