// Adds one declaration, or one body that was left out, to the facts.
import type { Declaration, DeclarationKind, Span } from "../facts.js";
import { ALIASED, DOUBTFUL, EXPANDED, KERNEL, OBSCURED, type Token, WEAK } from "../token.js";
import type { Reading, Setting } from "./context.js";
import { locationOf } from "./statements.js";
import { child, type Node } from "./tree.js";
import { type Path, textOf } from "./types.js";

/** Notes a body that was left out, with all that it takes to read it later. */
export function deferBody(
  reading: Reading,
  node: Node,
  kind: "function" | "initializer",
  owner: number | undefined,
): boolean {
  const open = reading.tokens[node.first]!;
  const close = reading.skipped.get(open);
  if (!close) return false;
  const locals = reading.locals.map(({ name, value }) => ({
    name,
    type: value?.kind === "typed" ? value.type : undefined,
  }));
  const { line, segment, offset } = open;
  reading.facts.bodies.push({
    kind,
    start: offset,
    end: close.offset + close.text.length,
    line,
    endLine: close.line,
    segment,
    context: reading.context,
    locals,
    owner,
  });
  return true;
}

/** Gives the index of the declaration, or nothing for a name that only its function knows. */
export function declare(
  reading: Reading,
  kind: DeclarationKind,
  path: Path,
  node: Node,
  setting: Setting,
  details: Partial<Declaration>,
): number | undefined {
  const { tokens, surroundings } = reading;
  if (reading.inFunction) {
    const isExternal = kind === "function" ? !setting.member && !details.defines : details.extern;
    if ((kind !== "variable" && kind !== "field") || isExternal) reading.locals.push({ name: path.name });
    if (setting.member || !(isExternal || details.static)) return undefined;
  }
  const marks = marksOf(
    tokens,
    setting.outer ?? node,
    kind === "enumerator" ? undefined : (child(node, "body") ?? child(child(node, "type"), "body")),
  );
  // C has one scope for tags and enumerators, however deep they are written. A friend belongs to the namespace.
  const isOuter =
    reading.inFunction || setting.friend || details.implicit || (reading.language === "c" && kind !== "field");
  const withArguments = path.parts.flatMap((part) => child(part, "arguments") ?? []);
  reading.facts.declarations.push({
    kind,
    name: path.name,
    ...locationOf(path.token),
    scope: isOuter ? surroundings.scope : reading.context.scope,
    qualifier: path.qualifier.length > 0 ? path.qualifier : undefined,
    firstLine: tokens[(setting.outer ?? node).first]!.line,
    lastLine: tokens[node.last]!.line,
    member: (setting.member && !isOuter) || undefined,
    friend: setting.friend,
    local: reading.inFunction || undefined,
    unnamed: surroundings.unnamed,
    version: surroundings.version,
    linkage: surroundings.linkage,
    template: setting.template ?? (withArguments.length > 0 ? "specialization" : undefined),
    specializes: withArguments.map((each) => textOf(reading, each)).join("") || undefined,
    weak: Boolean(marks & WEAK) || undefined,
    aliased: Boolean(marks & ALIASED) || undefined,
    kernel: Boolean(marks & KERNEL) || undefined,
    obscured: Boolean(marks & (OBSCURED | DOUBTFUL)) || undefined,
    ...details,
    ...(path.token.marks & EXPANDED && { span: undefined, expanded: true }),
  });
  return reading.facts.declarations.length - 1;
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
  { tokens }: Reading,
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
