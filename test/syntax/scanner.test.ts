// The byte scanner is a fast path beside the lexer. These tests hold it to what the lexer finds in the same text.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Lexer } from "../../src/syntax/lexer.js";
import { hashName, NameSet, PASTING, USING_NAMESPACE } from "../../src/syntax/name-hash.js";
import { scanBytes } from "../../src/syntax/scanner.js";

const PIECES = [
  ...`# # #define #if #include include a b1 $c 名 L u8 R using namespace _s e 0 1'0 1e+5 .5 . ... ## < > <a/b.h> <a//b>
    <it's> / * /* */ // " ' "s" 'c' "/*" '"' \\ \\" R"( )" R"x( )x" ( ) ; = ->`.split(/\s+/),
  ...[" ", " ", " ", "\t", "\n", "\n", "\n", "\n#", "\n#include ", "\r\n", "\\\n", "\\\r\n", "\\ \n"],
];
const anyText = fc.array(fc.constantFrom(...PIECES), { maxLength: 30, size: "max" }).map((pieces) => pieces.join(""));
const check = (predicate) => fc.assert(fc.property(anyText, predicate), { seed: 7, numRuns: 20_000 });

function byLexer(text) {
  const result = { directives: [], names: [], inLiterals: [], codeAfter: false };
  let isInDirective = false;
  for (const lexer = new Lexer(text); lexer.next();) {
    if (lexer.kind === "comment") continue;
    const written = text.slice(lexer.start, lexer.end);
    if (lexer.startsLine) isInDirective = written === "#";
    if (lexer.startsLine && isInDirective) result.directives.push({ line: lexer.line, codeBefore: result.codeAfter });
    result.codeAfter = !isInDirective;
    if (lexer.kind === "name") result.names.push(written);
    if (lexer.kind === "string") result.inLiterals.push(/^\w*/.exec(written)[0], /[\w$名]*$/.exec(written)[0]);
  }
  return result;
}

function byScanner(text) {
  const names = new NameSet();
  const directives = [];
  const { codeAfter } = scanBytes(Buffer.from(text), names, ({ line, codeBefore }) =>
    directives.push({ line, codeBefore }),
  );
  return { directives, codeAfter, hashes: new Set(names.drain()) };
}

test("both find the same directives on the same lines, with code between the same ones", () => {
  check((text) => {
    const { directives, codeAfter } = byLexer(text);
    expect(byScanner(text)).toMatchObject({ directives, codeAfter });
  });
});

test("the scanner finds every identifier that the lexer finds", () => {
  check((text) => {
    const { hashes } = byScanner(text);
    expect(byLexer(text).names.filter((name) => !hashes.has(hashName(name)))).toEqual([]);
  });
});

test("the scanner finds no other identifier, apart from the prefix or suffix of a literal", () => {
  check((text) => {
    const { names, inLiterals } = byLexer(text);
    const allowed = new Set([...names, ...inLiterals, PASTING, USING_NAMESPACE].map(hashName));
    expect([...byScanner(text).hashes].filter((hash) => !allowed.has(hash))).toEqual([]);
  });
});

test("the lexer finds the same comments and literals when it jumps over the code between them", () => {
  const rangesBy = (text, step) => {
    const ranges = [];
    for (const lexer = new Lexer(text); lexer[step]();)
      if (lexer.kind === "comment" || lexer.kind === "string") ranges.push([lexer.kind, lexer.start, lexer.end]);
    return ranges;
  };
  check((text) => {
    expect(rangesBy(text, "nextCommentOrLiteral")).toEqual(rangesBy(text, "next"));
  });
});
