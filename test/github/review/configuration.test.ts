import { describe, test } from "vitest";
import { body, faulty, HEADER, SHOP, useGitHub } from "../../support/github-world.js";

const world = useGitHub();
const NEVER = "fail_on: never\n";

async function check(repository, files = {}, options = {}) {
  const pull = await repository.openPull({ files: { ...faulty("twice"), ...files }, ...options });
  const { conclusion, output, annotations } = await pull.waitForCheck();
  return { pull, conclusion, annotations, ...output };
}

describe.concurrent("the configuration", () => {
  test.for([
    ["the root", { ".headerbot.yml": NEVER, ".github/.headerbot.yml": "fail_on: error\n" }],
    [".github", { ".github/.headerbot.yaml": NEVER }],
    ["Probot's place, as UTF-16", { ".github/headerbot.yml": Buffer.from(`\ufeff${NEVER}`, "utf16le") }],
    ["a symbolic link", { ".headerbot.yml": { symlink: "ci/lint.yml" }, "ci/lint.yml": NEVER }],
  ])("is read from %s", async ([, files], { expect }) => {
    const { pull, conclusion, summary } = await check(world.repository({ ...SHOP, ...files }));
    expect([conclusion, pull.comments.length]).toEqual(["success", 1]);
    expect(summary).toContain("`fail_on: never`");
  });

  test("comes from the owner's .github repository only when the repository has none", async ({ expect }) => {
    const repository = world.repository();
    world.github.createRepository(`${repository.owner}/.github`, { ".github/headerbot.yml": NEVER });
    const shared = await check(repository);
    expect(shared.conclusion).toBe("success");
    expect(shared.summary).toContain(`\`${repository.owner}/.github\``);
    await repository.commit({ ".headerbot.yml": "" });
    expect((await check(repository)).conclusion).toBe("failure");
  });

  test("is the base branch's present one, so an old branch point escapes nothing", async ({ expect }) => {
    const repository = world.repository({ ...SHOP, ".headerbot.yml": NEVER });
    const head = repository.tip();
    await repository.commit({ ".headerbot.yml": "fail_on: error\n" });
    expect((await check(repository, {}, { head })).conclusion).toBe("failure");
  });

  test("that a pull request brings applies only after the merge", async ({ expect }) => {
    const { conclusion, summary } = await check(world.repository(), { ".headerbot.yml": NEVER });
    expect(conclusion).toBe("failure");
    expect(summary).toContain("applies after the merge, and is valid");
  });

  test("that a pull request breaks has every mistake shown on its line", async ({ expect }) => {
    const files = { "shape.h": HEADER, ".headerbot.yml": 'fail_onn: never\ncomment_on: "@maintainer <b>"\n' };
    const { conclusion, title, summary, annotations } = await check(world.repository(), files);
    expect([conclusion, title]).toEqual(["success", expect.stringContaining("the configuration is invalid")]);
    expect(annotations.map(({ path, start_line: line }) => `${path}:${line}`)).toEqual([
      ".headerbot.yml:1",
      ".headerbot.yml:2",
    ]);
    expect(summary).toMatch(/`\.headerbot\.yml:1`: `fail_onn`.*`fail_on`/);
    expect(summary.replace(/`[^`]*`/g, "")).not.toMatch(/@maintainer|<b>/);
  });

  test("that is invalid on the base gives way to the defaults, and the check says so", async ({ expect }) => {
    const { conclusion, summary } = await check(world.repository({ ...SHOP, ".headerbot.yml": `${NEVER}rulez: {}\n` }));
    expect(conclusion).toBe("failure");
    expect(summary).toMatch(/is invalid, so this review used the defaults[^]*`\.headerbot\.yml:2`/);
  });

  test.for([
    ["a comment above the line", (line) => `// headerbot-ignore definition-in-header\n${line}`],
    ["a comment for the file", (line) => `// headerbot-ignore-file definition-in-header\n\n${line}`],
    ["NOLINT", (line) => line.replace("\n", "  // NOLINT(misc-definitions-in-headers)\n")],
  ])("gives way to %s", async ([, silence], { expect }) => {
    const { pull, conclusion, annotations } = await check(world.repository(), {
      "shape.h": HEADER + silence(body("a")),
    });
    expect([conclusion, pull.reviews, annotations]).toEqual(["success", [], []]);
  });

  test("brings its layers, include folders and defines to the analysis", async ({ expect }) => {
    const configuration = [
      "include_dirs: [ui]",
      "defines: { WITH_VIEW: 1 }",
      'layers: [{ from: "model/**", deny: ["ui/**"] }]',
    ];
    const views = { "ui/view.h": "#pragma once\ninline int draw() { return 0; }\n", "print/view.h": "#pragma once\n" };
    const repository = world.repository({ ...SHOP, ...views, ".headerbot.yml": configuration.join("\n") });
    const { annotations } = await check(repository, {
      "shape.h": HEADER,
      "model/cart.cpp": '#if WITH_VIEW\n#include "view.h"\nint show() { return draw(); }\n#endif\n',
    });
    expect(annotations).toMatchObject([{ title: "layering", path: "model/cart.cpp", start_line: 2 }]);
  });

  test.for([
    ["fail_on: warning\nrules: { definition-in-header: warning }", "failure", 1, ["warning"]],
    ["comment_on: error\nrules: { definition-in-header: warning }", "success", 0, ["warning"]],
    ["rules: { definition-in-header: notice }", "success", 0, ["notice"]],
    ["comment_on: notice\nrules: { definition-in-header: notice }", "success", 1, ["notice"]],
    ["ignore: [shape.h]", "success", 0, []],
  ])("%j", async ([text, ...expected], { expect }) => {
    const { pull, conclusion, annotations } = await check(world.repository({ ...SHOP, ".headerbot.yml": text }));
    expect([conclusion, pull.comments.length, annotations.map((each) => each.annotation_level)]).toEqual(expected);
  });
});
