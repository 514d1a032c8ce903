import { describe, expect, test } from "vitest";
import { formatProblem, loadSettings, parseSettings } from "../../src/config/load.js";
import { CONFIG_PATHS } from "../../src/config/paths.js";
import { DEFAULT_SETTINGS } from "../../src/rules/settings.js";
import { MemorySource } from "../../src/sources/memory.js";

const parse = (text) => parseSettings(".headerbot.yml", Buffer.from(text));
const problemsOf = (text) => parse(text).problems.map(formatProblem);

function settingsOf(text) {
  const { settings, problems } = parse(text);
  expect(problems).toEqual([]);
  return settings;
}

function load(files) {
  const source = new MemorySource();
  return loadSettings(source.addTree(files), source);
}

const FULL = `fail_on: warning
comment_on: notice
max_comments: 5
ignore: ["légacy/**"]
include_dirs: [include]
build_options:
  BUILD_TESTING: true
defines:
  TRACE_LEVEL: 2
  TRACE_PLAIN: false
rules:
  unused-include: off
  guard-style:
    style: pragma-once
    severity: warning
  include-cost:
    budget: 500000
layers:
  - from: "src/model/**"
    deny: ["src/view/**"]
`;

describe("valid files", () => {
  test("every key reaches the settings", () => {
    expect(settingsOf(FULL)).toEqual({
      failOn: "warning",
      commentOn: "notice",
      maxComments: 5,
      ignore: ["légacy/**"],
      configuration: {
        platform: "linux",
        includeDirs: ["include"],
        options: new Map([["BUILD_TESTING", true]]),
        defines: new Map(Object.entries({ TRACE_LEVEL: "2", TRACE_PLAIN: false })),
      },
      severities: new Map(Object.entries({ "unused-include": "off", "guard-style": "warning" })),
      guardStyle: "pragma-once",
      includeBudget: 500000,
      layers: [{ from: "src/model/**", deny: ["src/view/**"] }],
    });
  });

  test.each(["", "\n", "# fail_on: never\n", "---\n", "---\n...\n", "{}", "ignore:\nrules:\n  layering:\nfail_on:\n"])(
    "%j gives the defaults",
    (text) => expect(settingsOf(text)).toEqual(DEFAULT_SETTINGS),
  );

  test.each([
    ["CRLF", FULL.replaceAll("\n", "\r\n")],
    ["CR", FULL.replaceAll("\n", "\r")],
    ["a byte order mark", `\ufeff${FULL}`],
    ["UTF-16", Buffer.from(`\ufeff${FULL}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(FULL, "utf16le").swap16()],
    ["Latin-1", Buffer.from(FULL, "latin1")],
    ["a Shift-JIS comment", Buffer.from(`# \x90\xdd\x92\xe8\x95\x5c\x85\x40\n${FULL}`, "latin1")],
    ["no-break spaces", FULL.replaceAll(" ", "\u00a0")],
    ["a number in quotes", FULL.replace("500000", '"500000"')],
    ["no final newline", FULL.trimEnd()],
    ["a closing document mark", `---\n${FULL}---\n`],
  ])("%s changes nothing", (_, saved) => expect(settingsOf(saved)).toEqual(settingsOf(FULL)));

  test.each(["off", "OFF", "no", "false", '"off"', "{ severity: Off }"])("%s switches a rule off", (word) => {
    expect(settingsOf(`rules:\n  layering: ${word}`).severities).toEqual(new Map([["layering", "off"]]));
  });

  test("`on` leaves a rule its own severity", () => {
    expect(settingsOf("rules: { layering: on }").severities.size).toBe(0);
  });

  test("a macro keeps its spelling, and quotes make a switch into text", () => {
    const { defines } = settingsOf(
      `defines: { A: 0x10, B: 1.10, C: 010, D: ON, E: no, F: "no", G: , H: NULL, NO: 1 }`,
    ).configuration;
    const expected = { A: "0x10", B: "1.10", C: "010", D: "1", E: false, F: "no", G: "", H: "NULL", NO: "1" };
    expect(Object.fromEntries(defines)).toEqual(expected);
  });

  test("a build option keeps the word that Make compares", () => {
    const { options } = settingsOf("build_options: { TLS: yes, TESTS: ON, DOCS: false, STD: 17 }").configuration;
    expect(Object.fromEntries(options)).toEqual({ TLS: "yes", TESTS: "ON", DOCS: false, STD: "17" });
  });

  test("folders and globs are spelt as trees spell them", () => {
    const settings = settingsOf("include_dirs: [., ./a/, b\\c, d/../e, 2024, no]\nignore: [./a/*.h, /b/**, c/, d\\e]");
    expect(settings.configuration.includeDirs).toEqual(["", "a", "b/c", "e", "2024", "no"]);
    expect(settings.ignore).toEqual(["a/*.h", "b/**", "c/**", "d/e"]);
  });

  test("anchors, merges and grouped digits work", () => {
    const settings = settingsOf(
      "layers:\n- &ui { from: a/**, deny: [ui/**] }\n- { <<: *ui, from: b/** }\nrules: { include-cost: { budget: 500_000 } }",
    );
    expect(settings.layers[1]).toEqual({ from: "b/**", deny: ["ui/**"] });
    expect(settings.includeBudget).toBe(500000);
  });
});

describe("mistakes", () => {
  test("all come at once, with line, key and nearest spelling, and the defaults apply", () => {
    const text = `failOn: error
comment_on: warn
max_comments: -1
ignore: legacy/**
defines:
  A=1: true
  B: [1]
rules:
  unused-inculde: off
  layering: eror
  guard-style:
    stile: ifndef
    severity: loud
  include-cost: { budget: lots }
  nothing-like-it: off
layers:
  - from: a/**
    deny: [b/**]
  - form: c/**
    deny:
      - d/**
      - ../e
comment_on: eror
`;
    expect(parse(text).settings).toBe(DEFAULT_SETTINGS);
    expect(problemsOf(text)).toMatchInlineSnapshot(`
      [
        ".headerbot.yml:1: failOn: unknown key; did you mean \`fail_on\`?",
        ".headerbot.yml:3: max_comments: expected a whole number, 0 or more, found \`-1\`",
        ".headerbot.yml:4: ignore: expected a list of globs, such as \`["legacy/**"]\`, found \`legacy/**\`",
        ".headerbot.yml:6: defines.A=1: expected the name of a macro, with its value after a colon",
        ".headerbot.yml:7: defines.B: expected one value, found a list",
        ".headerbot.yml:9: rules.unused-inculde: unknown rule; did you mean \`unused-include\`?",
        ".headerbot.yml:10: rules.layering: expected \`off\`, \`notice\`, \`warning\` or \`error\`, found \`eror\`; did you mean \`error\`?",
        ".headerbot.yml:12: rules.guard-style.stile: unknown key; did you mean \`style\`?",
        ".headerbot.yml:13: rules.guard-style.severity: expected \`off\`, \`notice\`, \`warning\` or \`error\`, found \`loud\`",
        ".headerbot.yml:14: rules.include-cost.budget: expected a whole number, 0 or more, found \`lots\`",
        ".headerbot.yml:15: rules.nothing-like-it: unknown rule; \`headerbot explain\` lists them",
        ".headerbot.yml:19: layers[1].from: expected a glob, found nothing",
        ".headerbot.yml:19: layers[1].form: unknown key; did you mean \`from\`?",
        ".headerbot.yml:22: layers[1].deny[1]: expected a glob inside the repository, from its root, found \`../e\`",
        ".headerbot.yml:23: comment_on: already set on line 2",
        ".headerbot.yml:23: comment_on: expected \`notice\`, \`warning\` or \`error\`, found \`eror\`; did you mean \`error\`?",
      ]
    `);
  });

  test.each(["..", "../x", "a/../../x", "/usr/include", "C:\\sdk", "\\\\server\\share", "~/include"])(
    "the folder %s is outside the repository",
    (folder) => expect(problemsOf(`include_dirs: ['${folder}']`)).toEqual([expect.stringContaining("inside the")]),
  );

  test.each([
    ["fail_on: error\nrules:\n\tlayering: off\n", /:3: not valid YAML: .*tab/],
    ["ignore:\n  - **/gen/*.h\n", /:2: .*needs quotes/],
    ['ignore: ["!keep.h"]', /ignore\[0\]: .*no leading `!`/],
    ["- fail_on\n", /:1: expected a mapping.*found a list/],
    ["fail_on: never\n---\nfail_on: error\n", /:3: a second YAML document/],
    ["ignore: &a [*a]\n", /no anchor/],
    [`ignore: ${"[".repeat(5000)}`, /not valid YAML/],
    [`# ${"x".repeat(200_000)}`, /over 128 KiB/],
    [`ignore: [&a x${", *a".repeat(101)}]`, /more than 100 aliases/],
    ["constructor: 1\n", /constructor: unknown key/],
    ["__proto__: 1\n", /__proto__: unknown key/],
  ])("case %# is named", (text, expected) => expect(problemsOf(text)).toEqual([expect.stringMatching(expected)]));

  test("aliases that multiply are never expanded", () => {
    const levels = Array.from({ length: 45 }, (_, i) => `  - &a${i + 1} [*a${i}, *a${i}]\n`);
    expect(problemsOf(`ignore:\n  - &a0 x\n${levels.join("")}`)).toHaveLength(45);
  });

  test("a flood of mistakes is cut, and counted", () => {
    const problems = problemsOf(`ignore: [${"[], ".repeat(300)}]`);
    expect(problems).toHaveLength(101);
    expect(problems.at(-1)).toContain("200 more");
  });

  test("the author's text stays one inert line", () => {
    expect(problemsOf('fail_on: "a`\\n\\e[31m"')[0]).toContain("found `a'\\u{a}\\u{1b}[31m`");
  });
});

describe("finding the file", () => {
  test.each(CONFIG_PATHS)("%s is read", async (path) => {
    expect(await load({ [path]: "fail_on: never" })).toMatchObject({ path, settings: { failOn: "never" } });
  });

  test("the root goes before .github", async () => {
    expect((await load({ ".github/headerbot.yml": "", ".headerbot.yaml": "" })).path).toBe(".headerbot.yaml");
  });

  test("no file gives the defaults", async () => {
    expect(await load({ "a.c": "" })).toEqual({ settings: DEFAULT_SETTINGS, problems: [] });
  });

  test("a symbolic link is followed inside the repository", async () => {
    const files = { ".github/headerbot.yml": { symlink: "../ci/bot.yml" }, "ci/bot.yml": "fail_on: never" };
    expect((await load(files)).settings.failOn).toBe("never");
  });

  test.each(["../outside.yml", "/ci/bot.yml", ".headerbot.yml"])("a link to %s is a mistake", async (symlink) => {
    const { problems } = await load({ ".headerbot.yml": { symlink }, "ci/bot.yml": "" });
    expect(problems.map(formatProblem)).toEqual([expect.stringContaining("no file of the repository")]);
  });
});
