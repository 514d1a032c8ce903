// Adds one declaration, or one skipped body, to the facts.
import type { Declaration, DeclarationKind, Span } from "../facts.js";
import { ALIASED, EXPANDED, KERNEL, MAY_BE_EXTERN, type Token, UNCERTAIN_MARKS, WEAK } from "../token.js";
import type { DeclarationContext, ParseContext } from "./context.js";
import { locationOf } from "./statements.js";
import { child, childOfType, type Node } from "./tree.js";
import { type QualifiedName, readTemplateArgument, textOf } from "./types.js";

/**
 * Records a skipped body, with the context that is needed to parse it later. Returns false if `node` was not skipped,
 * in which case the caller has to read it now.
 */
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

/**
 * Records a declaration, and returns its index in the facts. Inside a function, only static variables and declarations
 * of external functions and variables are recorded. For any other local, the result is undefined.
 */
export function declare(
  parser: ParseContext,
  kind: DeclarationKind,
  qualifiedName: QualifiedName,
  node: Node,
  enclosing: DeclarationContext,
  details: Partial<Declaration>,
): number | undefined {
  const { tokens, enclosingScope } = parser;
  if (parser.inFunction) {
    const isExternal = kind === "function" ? !enclosing.member && !details.defines : details.extern;
    if ((kind !== "variable" && kind !== "field") || isExternal) parser.locals.push({ name: qualifiedName.name });
    if (enclosing.member || !(isExternal || details.static)) return undefined;
  }
  const body = kind === "enumerator" ? undefined : (child(node, "body") ?? child(child(node, "type"), "body"));
  const marks = marksOf(tokens, enclosing.outer ?? node, body);
  const segments = segmentsOf(tokens, enclosing.outer ?? node, [body, childOfType(node, "field_initializer_list")]);
  const otherSegments = segments.filter((segment) => segment !== qualifiedName.token.segment);
  // These declarations belong to the enclosing namespace, wherever they are written: a recorded local, a friend, a
  // class that is only mentioned, and in C any tag or enumerator, because a C struct is not a scope.
  const belongsToNamespace =
    parser.inFunction || enclosing.friend || details.implicit || (parser.language === "c" && kind !== "field");
  const templateArguments = qualifiedName.parts.flatMap((part) => child(part, "arguments") ?? []);
  const dependsOnExtern = kind === "variable" || Boolean(details.inline ?? details.mayBeVariable);
  parser.facts.declarations.push({
    kind,
    name: qualifiedName.name,
    ...locationOf(qualifiedName.token),
    scope: belongsToNamespace ? enclosingScope.scope : parser.context.scope,
    qualifier: qualifiedName.qualifier.length > 0 ? qualifiedName.qualifier : undefined,
    firstLine: tokens[(enclosing.outer ?? node).first]!.line,
    lastLine: tokens[node.last]!.line,
    otherSegments: otherSegments.length > 0 ? otherSegments : undefined,
    member: (enclosing.member && !belongsToNamespace) || undefined,
    friend: enclosing.friend,
    local: parser.inFunction || undefined,
    inUnnamedNamespace: enclosingScope.inUnnamedNamespace,
    inlineNamespaces: enclosingScope.inlineNamespaces,
    linkage: enclosingScope.linkage,
    template: enclosing.template ?? (templateArguments.length > 0 ? "specialization" : undefined),
    specializes: templateArguments.map((each) => textOf(parser, each)).join("") || undefined,
    templateArguments:
      templateArguments.length > 0
        ? templateArguments.flatMap(({ children }) => children.map((each) => readTemplateArgument(parser, each)))
        : undefined,
    weak: Boolean(marks & WEAK) || undefined,
    aliased: Boolean(marks & ALIASED) || undefined,
    kernel: Boolean(marks & KERNEL) || undefined,
    hasUnknownMacro:
      Boolean(marks & (dependsOnExtern ? UNCERTAIN_MARKS | MAY_BE_EXTERN : UNCERTAIN_MARKS)) || undefined,
    ...details,
    ...(qualifiedName.token.marks & EXPANDED && { span: undefined, nameFromMacro: true }),
  });
  return parser.facts.declarations.length - 1;
}

/**
 * Combines the marks of a declaration's own tokens, ignoring those in its body, its initializer and any parentheses.
 */
function marksOf(tokens: readonly Token[], node: Node, body: Node | undefined): number {
  let marks = 0;
  for (let at = node.first, depth = 0; at <= node.last; at++) {
    const { text, marks: tokenMarks } = tokens[at]!;
    if (depth === 0) marks |= tokenMarks;
    if (at === body?.first) at = body.last;
    if (text === "=" && depth === 0 && tokens[at - 1]?.text !== "operator") break;
    depth += text === "(" ? 1 : text === ")" ? -1 : 0;
  }
  return marks;
}

/**
 * The segments of a declaration that a directive splits, up to the `=` of its initializer. Of each of the `skipped`
 * nodes, only the first token counts. Empty if the declaration is in one segment.
 */
function segmentsOf(tokens: readonly Token[], node: Node, skipped: readonly (Node | undefined)[]): number[] {
  if (tokens[node.first]!.segment === tokens[node.last]!.segment) return [];
  const segments = new Set<number>();
  for (let at = node.first, depth = 0; at <= node.last; at++) {
    const { text, segment } = tokens[at]!;
    segments.add(segment);
    if (text === "=" && depth === 0 && tokens[at - 1]?.text !== "operator") break;
    depth += text === "(" ? 1 : text === ")" ? -1 : 0;
    at = skipped.find((each) => each?.first === at)?.last ?? at;
  }
  return [...segments];
}

/** The offsets that a fix needs. Returns undefined if the declarator or the declaration ends in a macro expansion. */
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
