import fc from "fast-check";
import { marked } from "marked";
import { describe, expect, test } from "vitest";
import { findAnchor, PullDiff } from "../../src/report/markdown/anchor.js";
import { renderAnnotations } from "../../src/report/markdown/annotations.js";
import { renderComment } from "../../src/report/markdown/comment.js";
import { findingMarker, parseFindingMarker, parseReviewMarker } from "../../src/report/markdown/marker.js";
import { renderFailure, withFixFailure } from "../../src/report/markdown/notices.js";
import { renderReviewBody } from "../../src/report/markdown/review-body.js";
import { findSuggestion } from "../../src/report/markdown/suggestion.js";
import { renderSummary } from "../../src/report/markdown/summary.js";
import { DEFAULT_SETTINGS } from "../../src/rules/settings.js";
import { editText, insertAt, insertLines, replaceLines } from "../../src/base/edits.js";
import { applySuggestion, changedFile, findingOf, LINKS, summaryInput } from "../support/findings.js";

const numbered = (count) => Array.from({ length: count }, (_, i) => `line ${i + 1}\n`).join("");
const at = (path, line, side = "head") => ({ path, line, side, message: "related" });

describe("a comment's anchor", () => {
  const before = numbered(40);
  const after = before.replace("line 5\n", "").replace("line 30\n", "line 30\nnew\n");
  const diff = new PullDiff([
    changedFile("a.h", before, after),
    changedFile("new.h", before, after, { status: "renamed", previous_filename: "old.h" }),
    { filename: "huge.h", status: "modified" },
    { filename: "cut.h", status: "modified", patch: "@@ -1,9 +1,9 @@\n-x\n+y\n?" },
  ]);

  test.each([
    ["an added line", at("a.h", 30), { path: "a.h", side: "RIGHT", line: 30 }],
    ["a context line", at("a.h", 33), { path: "a.h", side: "RIGHT", line: 33 }],
    ["a removed line", at("a.h", 5, "base"), { path: "a.h", side: "LEFT", line: 5 }],
    ["a removed line of a renamed file", at("old.h", 5, "base"), { path: "new.h", side: "LEFT", line: 5 }],
    ["a line between hunks", at("a.h", 15), undefined],
    ["a line below the last hunk", at("a.h", 34), undefined],
    ["a file with no patch", at("huge.h", 1), undefined],
    ["a patch that does not add up", at("cut.h", 1), undefined],
    ["a file that did not change", at("other.h", 1), undefined],
  ])("for %s", (_, place, anchor) => {
    expect(diff.anchorAt(place)).toEqual(anchor);
  });

  test("is the first place inside the diff, and the comment links the finding's own", () => {
    const finding = findingOf({ path: "other.c", related: [at("a.h", 15), at("a.h", 30), at("a.h", 5, "base")] });
    expect(findAnchor(finding, diff).anchor).toEqual({ path: "a.h", side: "RIGHT", line: 30 });
    const { body } = renderComment(finding, diff, new Map(), LINKS);
    expect(body).toContain(`/blob/${LINKS.head}/other.c#L1)`);
    expect(body).toContain(`/blob/${LINKS.base}/a.h#L5)`);
  });
});

describe("a fix", () => {
  function commentOn(before, after, line, edits, bytes = Buffer.from(after)) {
    const finding = findingOf({ line, fix: { safe: true, title: "Mend it", edits } });
    const files = new Map([
      ["a.h", bytes],
      ["b.c", Buffer.from("int b;\n")],
    ]);
    const { anchor, body } = renderComment(finding, new PullDiff([changedFile("a.h", before, after)]), files, LINKS);
    const { lang, text } = marked.lexer(body).find(({ type }) => type === "code");
    return { anchor, lang, text, body };
  }
  const inline = (line) => insertAt("a.h", { line, column: 1 }, "inline ");

  test("on the finding's line is a suggestion for that one line", () => {
    const { anchor, lang, text } = commentOn("", "a\nint f();\nb\n", 2, [inline(2)]);
    expect(anchor).toEqual({ path: "a.h", side: "RIGHT", line: 2 });
    expect([lang, text]).toEqual(["suggestion", "inline int f();"]);
  });

  test("that removes its line is an empty suggestion", () => {
    const { anchor, body } = commentOn("", "a\na\nb\n", 2, [replaceLines("a.h", 2, 2, [])]);
    expect(anchor).toEqual({ path: "a.h", side: "RIGHT", line: 2 });
    expect(body).toContain("```suggestion\n```");
  });

  test("whose line holds a fence stays inside a longer one", () => {
    const { lang, text } = commentOn("", "f(); // ```` @maintainer\n", 1, [inline(1)]);
    expect([lang, text]).toEqual(["suggestion", "inline f(); // ```` @maintainer"]);
  });

  test("in a CRLF file is a suggestion with no carriage return", () => {
    const { lang, body } = commentOn("", "a\r\nf();\r\n", 2, [inline(2)]);
    expect(lang).toBe("suggestion");
    expect(body).not.toContain("\r");
  });

  test.each([
    ["reaches outside the hunk", numbered(20), `${numbered(20)}f();\n`, 21, [insertLines("a.h", 1, ["x"])]],
    ["edits another file too", "", "f();\n", 1, [inline(1), insertLines("b.c", 1, ["x"])]],
    ["spans a removed line", "a\nb\nc\n", "a\nc\nd\n", 3, [inline(1), inline(3)]],
    ["would lose a byte order mark", "", "\ufefff();\n", 1, [inline(1)]],
    ["would recode a Latin-1 line", "", "f(); // é\n", 1, [inline(1)], Buffer.from("f(); // é\n", "latin1")],
  ])("that %s is a patch", (_, before, after, line, edits, bytes) => {
    const { anchor, lang, text } = commentOn(before, after, line, edits, bytes);
    expect(anchor).toEqual({ path: "a.h", side: "RIGHT", line });
    expect(lang).toBe("diff");
    for (const { path } of edits) expect(text).toContain(`+++ b/${path}`);
  });

  test("as a suggestion, applied alone, always gives what its edits give", () => {
    const lines = (maxLength) => fc.array(fc.constantFrom("a", "b", "c"), { maxLength });
    const textOf = (list) => list.map((line) => `${line}\n`).join("");
    let suggested = 0;
    const property = fc.property(
      lines(12),
      lines(12),
      fc.nat(),
      fc.nat(),
      fc.nat(2),
      lines(2),
      (old, now, p, q, n, put) => {
        fc.pre(now.length > 0);
        const [line, first] = [(p % now.length) + 1, (q % (now.length + 1)) + 1];
        const edits = [replaceLines("a.h", first, Math.min(first - 1 + n, now.length), put)];
        const diff = new PullDiff([changedFile("a.h", textOf(old), textOf(now))]);
        const suggestion = findSuggestion({ edits }, at("a.h", line), Buffer.from(textOf(now)), diff);
        if (!suggestion) return;
        suggested++;
        const { anchor } = suggestion;
        expect(applySuggestion(textOf(now), anchor, suggestion.lines)).toBe(editText(textOf(now), edits));
        expect(anchor.start_line ?? anchor.line).toBeLessThanOrEqual(line);
        expect(anchor.line).toBeGreaterThanOrEqual(line);
      },
    );
    fc.assert(property, { seed: 5, numRuns: 1000 });
    expect(suggested).toBeGreaterThan(300);
  });
});

describe("an author's text", () => {
  const PIECES = [
    ...["@maintainer", "#12", "<img src=x>", "</details>", "<!--", "-->", "`", "``", "```", "~~~", "|", "\\", "\\|"],
    ...["\n", "\r", "\n\n# ", "[a](http://b.example)", "![a](b)", "https://c.example", "www.d.example", "**", "_"],
    ...["&#64;x", " ", ")", "]", "$x$", "é", findingMarker("ff")],
  ];

  function everythingWith(text) {
    const path = `${text}.h`;
    const edits = [insertLines("b.c", 1, [text])];
    const files = new Map([["b.c", Buffer.from("int b;\n")]]);
    const message = `x \`${text}\` and ${text}`;
    const related = [{ path, line: 2, side: "base", message }];
    const finding = findingOf({ path, message, related, fix: { safe: true, title: message, edits } });
    const invalid = { path, settings: DEFAULT_SETTINGS, problems: [{ path, line: 1, key: `k${text}`, message }] };
    const input = summaryInput({
      findings: [finding],
      impact: { headers: [path] },
      skipped: [{ path, reason: message }],
      configuration: { inForce: invalid, proposed: invalid },
      fixes: { count: 1, edits, files },
    });
    return [
      renderComment(finding, new PullDiff([changedFile(path, "", "x\n")]), files, LINKS).body,
      renderReviewBody({ inline: [], outside: [finding], overflow: [finding], baseKey: "", links: LINKS }),
      renderSummary(input).summary,
      renderFailure(`x${text}`).summary,
    ];
  }

  /** Every element but text and inline code, and the text in which GitHub would look for mentions. */
  function read(markdown) {
    const [elements, texts] = [[], []];
    marked.walkTokens(marked.lexer(markdown), (token) => {
      if (token.type === "paragraph" || token.type === "list_item") texts.push("\n");
      if (token.type === "text" || token.type === "escape") texts.push(token.tokens ? "" : token.text);
      else if (token.type === "html") elements.push(token.text);
      else if (token.type === "link") elements.push(token.href.startsWith(`${LINKS.repositoryUrl}/blob/`));
      else if (token.type === "table") elements.push(token.rows.map((row) => row[2].text.startsWith("x ")));
      else if (token.type !== "codespan" && token.type !== "space") elements.push(token.type);
    });
    return { elements, text: texts.join("") };
  }

  test("adds no element, mention or reference to anything that is posted", () => {
    const expected = everythingWith("plain").map((markdown) => read(markdown).elements);
    const property = fc.property(fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 5 }), (pieces) => {
      const results = everythingWith(pieces.join("")).map(read);
      expect(results.map(({ elements }) => elements)).toEqual(expected);
      for (const { text } of results) expect(text).not.toMatch(/@\w|#\d/);
    });
    fc.assert(property, { seed: 5, numRuns: 400 });
  });

  test("cannot pass for a marker", () => {
    expect(parseFindingMarker(everythingWith(findingMarker("ff"))[0])).toBe("0123456789abcdef");
    expect(parseFindingMarker(`text\n${findingMarker("ff")}`)).toBeUndefined();
  });
});

describe("GitHub's size limits, in bytes", () => {
  const long = "漢".repeat(300);
  const related = Array.from({ length: 500 }, (_, i) => ({ ...at(`${long}/${i}.c`, 1), message: long }));
  const findings = Array.from({ length: 3000 }, (_, i) =>
    findingOf({ line: i + 1, message: `\`${long}\``, fingerprint: i.toString(16).padEnd(16, "f") }),
  );

  test("hold for a summary, which keeps its verdict, every section and what has no annotation", () => {
    const problems = related.map(({ path }) => ({ path, line: 1, key: long, message: long }));
    const invalid = { path: ".headerbot.yml", settings: DEFAULT_SETTINGS, problems };
    const sources = related.map(({ path }) => path);
    const input = summaryInput({
      findings: [...findings, findingOf({ path: "deleted.h", side: "base" })],
      impact: { headers: ["a.h"], rebuilt: sources, via: Object.fromEntries(sources.map((path) => [path, "a.h"])) },
      skipped: sources.map((path) => ({ path, reason: long })),
      configuration: { inForce: invalid, proposed: invalid },
      fixes: { count: 1, edits: [insertLines("a.h", 1, Array(17).fill(long))], files: new Map([["a.h", Buffer.of()]]) },
    });
    const { summary } = withFixFailure(renderSummary(input), long.repeat(9));
    expect(Buffer.byteLength(summary)).toBeLessThanOrEqual(65_535);
    for (const part of ["3,001 errors", "```mermaid", "deleted.h", "no room here", "```diff", "Not analysed (500)"]) {
      expect(summary).toContain(part);
    }
  });

  test("hold for a review's body, whose marker still parses", () => {
    const [outside, overflow] = [findings.slice(0, 1500), findings.slice(1500)];
    const body = renderReviewBody({ inline: [], outside, overflow, baseKey: "0a", links: LINKS });
    expect(Buffer.byteLength(body)).toBeLessThanOrEqual(65_536);
    expect(parseReviewMarker(body)).toMatchObject({ head: LINKS.head, baseKey: "0a", commented: [] });
  });

  test("hold for a comment and an annotation", () => {
    const fix = { safe: true, title: long, edits: [insertLines("a.h", 1, Array(100).fill(long))] };
    const finding = findingOf({ message: "<".repeat(100_000), related, fix });
    const diff = new PullDiff([changedFile("a.h", "", "x\n")]);
    const { body } = renderComment(finding, diff, new Map([["a.h", Buffer.from("x\n")]]), LINKS);
    expect(Buffer.byteLength(body)).toBeLessThanOrEqual(65_536);
    expect(body).toContain("applies it to 1 file");
    const [{ message }] = renderAnnotations([finding], [], () => undefined);
    expect(Buffer.byteLength(message)).toBeLessThanOrEqual(64_000);
  });
});
