// Tokens to a syntax tree, by tree-sitter. The tree is copied out in one pass, since each native call is slow.
import { createRequire } from "node:module";
import type Parser from "tree-sitter";
import type { Language } from "../../base/file-kinds.js";
import type { Token } from "../token.js";

/** A named node. Keywords and punctuation are left to the tokens. */
export interface Node {
  readonly type: string;
  readonly field: string;
  /** Indexes of its first and last tokens. */
  readonly first: number;
  readonly last: number;
  readonly children: Node[];
  /** It is an error or has one as a child. */
  faulty: boolean;
  /** It has an error at any depth. */
  tainted: boolean;
}

/** Deeper nodes count as errors, so that readers may recurse. */
const MAX_DEPTH = 800;

interface Grammar {
  readonly parser: Parser;
  /** By id, filled as they are met. An unnamed node's type is `""`. */
  readonly types: (string | undefined)[];
  readonly fields: (string | undefined)[];
}

const grammars: Partial<Record<Language, Grammar>> = {};

export const child = (node: Node | undefined, field: string): Node | undefined =>
  node?.children.find((each) => each.field === field);

export const childOfType = (node: Node | undefined, type: string): Node | undefined =>
  node?.children.find((each) => each.type === type);

export function parse(tokens: readonly Token[], language: Language): Node {
  const { parser, types, fields } = (grammars[language] ??= loadGrammar(language));
  const words = tokens.map(({ kind, text }) => (kind === "string" ? '""' : kind === "number" ? "0" : text));
  const text = words.join(" ");
  const tokenAt = new Int32Array(text.length + 2);
  for (let i = 0, offset = 0; i < words.length; i++) tokenAt.fill(i, offset, (offset += words[i]!.length + 1));

  const { rootNode } = parser.parse(text, undefined, { bufferSize: text.length + 1 });
  const hasError = rootNode.hasError;
  const cursor = rootNode.walk();
  const root = newNode(rootNode.type, "", 0, tokens.length - 1);
  const path = [root];
  const taint = (): void => {
    path.at(-1)!.faulty = true;
    for (let i = path.length - 1; i >= 0 && !path[i]!.tainted; i--) path[i]!.tainted = true;
  };
  if (root.type === "ERROR") taint();

  for (let more = cursor.gotoFirstChild(); more;) {
    const type = (types[cursor.nodeTypeId] ??= cursor.nodeIsNamed ? cursor.nodeType : "");
    if (hasError && (type === "ERROR" || cursor.nodeIsMissing)) taint();
    if (type) {
      const field = (fields[cursor.currentFieldId ?? 0] ??= cursor.currentFieldName ?? "");
      const first = tokenAt[cursor.startIndex]!;
      const isLeaf = LEAVES.has(type);
      const node = newNode(type, field, first, isLeaf ? first : tokenAt[Math.max(cursor.endIndex - 1, 0)]!);
      node.faulty = node.tainted = type === "ERROR";
      path.at(-1)!.children.push(node);
      if (path.length > MAX_DEPTH) taint();
      else if (!isLeaf && type !== "ERROR" && cursor.gotoFirstChild()) {
        path.push(node);
        continue;
      }
    }
    while (!(more = cursor.gotoNextSibling()) && path.length > 1) {
      cursor.gotoParent();
      path.pop();
    }
  }
  return root;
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

/** Loading takes longer than most reviews do, so it waits for the first parse. */
function loadGrammar(language: Language): Grammar {
  const load = createRequire(import.meta.url);
  const TreeSitter = load("tree-sitter") as typeof Parser & { SyntaxNode: unknown };
  const grammar = load(language === "c" ? "tree-sitter-c" : "tree-sitter-cpp") as { nodeSubclasses?: unknown[] };
  // Otherwise the binding compiles a class for each kind of node, and we only use its cursor.
  grammar.nodeSubclasses ??= new Array<unknown>(1024).fill(TreeSitter.SyntaxNode);
  const parser = new TreeSitter();
  parser.setLanguage(grammar);
  return { parser, types: [], fields: [] };
}
