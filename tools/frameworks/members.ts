// The identifiers that a framework's classes declare as members, without regard to which class declares which.
import { readNamespaceScope } from "../standard-library/declarations.js";

/** Directives, literals and attributes. A brace inside one of them opens nothing. */
const IGNORED = new RegExp(
  [
    /^#.*|"(?:\\.|[^"\\\n])*"|(?<!\b\d[\w']*)'(?:\\.|[^'\\\n])+'|\[\[[\w:]+\]\]/.source,
    /\b(?:__attribute__|alignas) *\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)/.source,
  ].join("|"),
  "gm",
);
const CLASS_HEAD = /(?<!\benum\s+)\b(?:class|struct|union)\b\s*(?:\w+::)*(\w*)\s*(?:final\s*)?(?:[<:][^;{}]*)?\{/g;
const ACCESS_LABEL = /\b(?:public|protected|private)\s*:/g;
const BIT_FIELD_WIDTH = /(?<=\w)\s*:\s*\w+\s*(?=[;,])/g;

/**
 * A class's own name counts unless it is global: a class derived from `testing::Test` may write `Test::SetUp()`.
 * `isOwn` says whether the text at an offset is the framework's.
 */
export function readMembers(
  preprocessed: string,
  isOwn: (offset: number) => boolean,
  isGlobal: (className: string) => boolean,
): Set<string> {
  const text = preprocessed.replace(IGNORED, (ignored) => " ".repeat(ignored.length));
  const members = new Set<string>();
  for (const { 0: head, 1: className = "", index } of text.matchAll(CLASS_HEAD)) {
    if (!isOwn(index)) continue;
    if (className && !isGlobal(className)) members.add(className);
    for (const name of namesDeclaredIn(bodyAt(text, index + head.length))) if (name !== className) members.add(name);
  }
  return members;
}

/** The text from `start` up to the brace that closes the one before it. */
function bodyAt(text: string, start: number): string {
  let end = start;
  for (let depth = 1; end < text.length; end++) {
    if (text[end] === "{") depth++;
    else if (text[end] === "}" && --depth === 0) break;
  }
  return text.slice(start, end);
}

/** Without its labels and widths, a class's body reads like a namespace. The reader skips operators, and so friends. */
function namesDeclaredIn(body: string): string[] {
  const plain = body
    .replace(ACCESS_LABEL, "")
    .replace(BIT_FIELD_WIDTH, "")
    // In `void f() {} ::std::string g();`, the `::` starts another member.
    .replace(/\}(?=\s+::)/g, "};")
    .replace(/\bfriend\b/g, "operator");
  return readNamespaceScope(plain, "c++").declarations.map(({ name }) => name.replace("struct ", ""));
}
