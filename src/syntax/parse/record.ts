// Adds one declaration, or one body that was left out, to the facts.
import type { Declaration, DeclarationKind, Span } from "../facts.js";
import { AFTER_UNKNOWN_MACRO, ALIASED, DOUBTFUL, EXPANDED, KERNEL, type Token, WEAK } from "../token.js";
import type { DeclarationContext, ParseContext } from "./context.js";
import { locationOf } from "./statements.js";
import { child, type Node } from "./tree.js";
import { type QualifiedName, textOf } from "./types.js";

/** Notes a body that was left out, with all that it takes to read it later. */
export function deferBody(
  parser: ParseContext,
  node: Node,
  kind: "function" | "initializer",
  owner: number | undefined,
): boolean {
  const open = parser.tokens[node.first]!;
  const close = parser.skipped.get(open);
  if (!close) return false;
  const locals = parser.locals.map(({ name, value }) => ({
    name,
    type: value?.kind === "typed" ? value.type : undefined,
  }));
  const { line, segment, offset } = open;
  parser.facts.bodies.push({
    kind,
    start: offset,
    end: close.offset + close.text.length,
    line,
    endLine: close.line,
    segment,
    context: parser.context,
    locals,
    owner,
  });
  return true;
}

/** Gives the index of the declaration, or nothing for a name that only its function knows. */
export function declare(
  parser: ParseContext,
  kind: DeclarationKind,
  path: QualifiedName,
  node: Node,
  enclosing: DeclarationContext,
  details: Partial<Declaration>,
): number | undefined {
  const { tokens, enclosingScope } = parser;
  if (parser.inFunction) {
    const isExternal = kind === "function" ? !enclosing.member && !details.defines : details.extern;
    if ((kind !== "variable" && kind !== "field") || isExternal) parser.locals.push({ name: path.name });
    if (enclosing.member || !(isExternal || details.static)) return undefined;
  }
  const marks = marksOf(
    tokens,
    enclosing.outer ?? node,
    kind === "enumerator" ? undefined : (child(node, "body") ?? child(child(node, "type"), "body")),
  );
  // C has one scope for tags and enumerators, however deep they are written. A friend belongs to the namespace.
  const isOuter =
    parser.inFunction || enclosing.friend || details.implicit || (parser.language === "c" && kind !== "field");
  const withArguments = path.parts.flatMap((part) => child(part, "arguments") ?? []);
  parser.facts.declarations.push({
    kind,
    name: path.name,
    ...locationOf(path.token),
    scope: isOuter ? enclosingScope.scope : parser.context.scope,
    qualifier: path.qualifier.length > 0 ? path.qualifier : undefined,
    firstLine: tokens[(enclosing.outer ?? node).first]!.line,
    lastLine: tokens[node.last]!.line,
    member: (enclosing.member && !isOuter) || undefined,
    friend: enclosing.friend,
    local: parser.inFunction || undefined,
    unnamed: enclosingScope.unnamed,
    version: enclosingScope.version,
    linkage: enclosingScope.linkage,
    template: enclosing.template ?? (withArguments.length > 0 ? "specialization" : undefined),
    specializes: withArguments.map((each) => textOf(parser, each)).join("") || undefined,
    weak: Boolean(marks & WEAK) || undefined,
    aliased: Boolean(marks & ALIASED) || undefined,
    kernel: Boolean(marks & KERNEL) || undefined,
    hasUnknownMacro: Boolean(marks & (AFTER_UNKNOWN_MACRO | DOUBTFUL)) || undefined,
    ...details,
    ...(path.token.marks & EXPANDED && { span: undefined, expanded: true }),
  });
  return parser.facts.declarations.length - 1;
}

/** The marks of a declaration's own tokens. What stands inside its braces is not about it. */
function marksOf(tokens: readonly Token[], node: Node, body: Node | undefined): number {
  let marks = 0;
  for (let at = node.first, depth = 0; at <= node.last; at++) {
    const { text, marks: own } = tokens[at]!;
    if (depth === 0) marks |= own;
    if (at === body?.first) at = body.last;
    if (text === "=" && depth === 0 && tokens[at - 1]?.text !== "operator") break;
    depth += text === "(" ? 1 : text === ")" ? -1 : 0;
  }
  return marks;
}

export function spanOf(
  { tokens }: ParseContext,
  node: Node,
  declarator: Node,
  alone: boolean,
  classBody: Node | undefined,
): Span | undefined {
  const endOf = (at: number): number => tokens[at]!.offset + tokens[at]!.text.length;
  const last = (declarator.type === "init_declarator" ? declarator.children[0]! : declarator).last;
  if ((tokens[last]!.marks | tokens[node.last]!.marks) & EXPANDED) return undefined;
  return {
    start: tokens[node.first]!.offset,
    end: endOf(node.last),
    declaratorEnd: endOf(last),
    alone,
    ...(classBody && { classBody: [tokens[classBody.first]!.offset, endOf(classBody.last)] as const }),
  };
}
