// Parses tokens into a syntax tree with tree-sitter. Each native call is slow, so the tree is copied out in one pass.
import { createRequire } from "node:module";
import type Parser from "tree-sitter";
import type { Language } from "../../base/file-kinds.js";
import { ENDS_PARAMETERS, type Token } from "../token.js";
import { afterName } from "./unknown-macros.js";

/** A named node of the grammar. Keywords and punctuation have no nodes, and are read from the tokens. */
export interface Node {
  readonly type: string;
  /** The grammar's name for the node's role in its parent, such as `body`. Empty if it has none. */
  readonly field: string;
  /** The indexes of the node's first and last tokens. */
  readonly first: number;
  readonly last: number;
  readonly children: Node[];
  /** Whether the node is a syntax error, or has one as a direct child. */
  faulty: boolean;
  /** Whether the node is a syntax error, or contains one at any depth. */
  tainted: boolean;
}

/** Deeper nodes count as syntax errors, so that the readers can recurse without overflowing the stack. */
const MAX_DEPTH = 800;

interface Grammar {
  readonly parser: Parser;
  /** Caches of node type names and field names, by tree-sitter's id. An unnamed node's type is `""`. */
  readonly types: (string | undefined)[];
  readonly fields: (string | undefined)[];
}

const grammars: Partial<Record<Language, Grammar>> = {};

export const child = (node: Node | undefined, field: string): Node | undefined =>
  node?.children.find((each) => each.field === field);

export const childOfType = (node: Node | undefined, type: string): Node | undefined =>
  node?.children.find((each) => each.type === type);

/**
 * On some invalid input, tree-sitter's error recovery never ends. It reads megabytes a second otherwise, so only such
 * input comes near this limit, even on a busy machine.
 */
const timeLimitInMicroseconds = (characters: number): number => 3_000_000 + characters * 30;

/** Returns undefined if the parser did not finish. */
export function parse(tokens: readonly Token[], language: Language): Node | undefined {
  const { parser, types, fields } = (grammars[language] ??= loadGrammar(language));
  const words = tokens.map(wordFor);
  const spaced = words.map((word, i) => (opensOperatorName(words, i) ? word : `${word} `));
  const text = spaced.join("");
  const tokenAt = new Int32Array(text.length + 2);
  for (let i = 0, offset = 0; i < spaced.length; i++) tokenAt.fill(i, offset, (offset += spaced[i]!.length));

  parser.setTimeoutMicros(timeLimitInMicroseconds(text.length));
  const tree = parser.parse(text, undefined, { bufferSize: text.length + 1 }) as Parser.Tree | null;
  if (!tree) {
    // Otherwise the next call would go on with this text.
    parser.reset();
    return undefined;
  }
  const { rootNode } = tree;
  const hasError = rootNode.hasError;
  const cursor = rootNode.walk();
  const root = newNode(rootNode.type, "", 0, tokens.length - 1);
  const ancestors = [root];
  const markError = (): void => {
    ancestors.at(-1)!.faulty = true;
    for (let i = ancestors.length - 1; i >= 0 && !ancestors[i]!.tainted; i--) ancestors[i]!.tainted = true;
  };
  if (root.type === "ERROR") markError();

  for (let more = cursor.gotoFirstChild(); more;) {
    const type = (types[cursor.nodeTypeId] ??= cursor.nodeIsNamed ? cursor.nodeType : "");
    if (hasError && (type === "ERROR" || cursor.nodeIsMissing)) markError();
    if (type) {
      const field = (fields[cursor.currentFieldId ?? 0] ??= cursor.currentFieldName ?? "");
      const first = tokenAt[cursor.startIndex]!;
      const isLeaf = LEAVES.has(type);
      const node = newNode(type, field, first, isLeaf ? first : tokenAt[Math.max(cursor.endIndex - 1, 0)]!);
      node.faulty = node.tainted = type === "ERROR";
      ancestors.at(-1)!.children.push(node);
      if (ancestors.length > MAX_DEPTH) markError();
      else if (!isLeaf && type !== "ERROR" && cursor.gotoFirstChild()) {
        ancestors.push(node);
        continue;
      }
    }
    while (!(more = cursor.gotoNextSibling()) && ancestors.length > 1) {
      cursor.gotoParent();
      ancestors.pop();
    }
  }
  return root;
}

/** Whether this is the first bracket in `operator()`, `operator[]` or `operator new[]`, which has to touch the second. */
function opensOperatorName(words: readonly string[], at: number): boolean {
  if (words[at] === "(") return words[at - 1] === "operator" && words[at + 1] === ")";
  return words[at] === "[" && words[at + 1] === "]" && (words[at - 1] === "operator" || words[at - 2] === "operator");
}

/** Whether a name such as `A::operator bool` starts here. */
function startsQualifiedConversion(tokens: readonly Token[], start: number): boolean {
  const end = afterName(tokens, start);
  const type = tokens[end];
  const isConversion = type?.kind === "name" && !/^(new|delete|co_await)$/.test(type.text);
  return isConversion && tokens[end - 1]!.text === "operator" && tokens[end - 2]?.text === "::";
}

function wordFor({ kind, text, marks }: Token, at: number, tokens: readonly Token[]): string {
  // The grammar has no default argument for an unnamed pointer, as in `T* = nullptr`, so the parameter gets a name.
  if (text === "*" && tokens[at + 1]?.text === "=") return "* p";
  // After any other specifier, the grammar takes `A::operator` for a return type.
  if ((text === "inline" || text === "constexpr") && startsQualifiedConversion(tokens, at + 1)) return "explicit";
  // Only a function can be `noexcept`, which leaves the grammar one reading.
  if (marks & ENDS_PARAMETERS) return ") noexcept";
  // The values of literals do not matter to the grammar, so each is replaced by the shortest of its kind.
  return kind === "string" ? '""' : kind === "number" ? "0" : text;
}

const LEAVES = new Set([
  "identifier",
  "type_identifier",
  "field_identifier",
  "namespace_identifier",
  "primitive_type",
  "number_literal",
  "string_literal",
  "type_qualifier",
  "storage_class_specifier",
]);

const newNode = (type: string, field: string, first: number, last: number): Node => ({
  type,
  field,
  first,
  last,
  children: [],
  faulty: false,
  tainted: false,
});

/** Loads tree-sitter and a grammar. That takes longer than most reviews do, so it is put off until the first parse. */
function loadGrammar(language: Language): Grammar {
  const load = createRequire(import.meta.url);
  const TreeSitter = load("tree-sitter") as typeof Parser & { SyntaxNode: unknown };
  const grammar = load(language === "c" ? "tree-sitter-c" : "tree-sitter-cpp") as { nodeSubclasses?: unknown[] };
  // Unless this is set, the binding compiles a class for each kind of node. We use only the cursor, and need none.
  grammar.nodeSubclasses ??= new Array<unknown>(1024).fill(TreeSitter.SyntaxNode);
  const parser = new TreeSitter();
  parser.setLanguage(grammar);
  return { parser, types: [], fields: [] };
}
