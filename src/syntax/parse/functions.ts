// Records a function: its signature, the names that this uses, and its body.
import { type Declaration, lastName, type Type } from "../facts.js";
import type { DeclarationContext, ParseContext } from "./context.js";
import { declare, deferBody } from "./record.js";
import { UNKNOWN_FUNCTION } from "./statements.js";
import { child, childOfType, type Node } from "./tree.js";
import { type Declarator, qualifiersOf, readParameters, UNKNOWN, wholeType, withOperations } from "./types.js";
import { readDeclaratorParts, readParameter, readUses, typed, useName } from "./uses.js";

export function readFunction(
  parser: ParseContext,
  node: Node,
  declarator: Declarator,
  base: Type,
  enclosing: DeclarationContext,
  details: Partial<Declaration>,
): void {
  const path = declarator.path!;
  const signature = declarator.function!;
  const list = child(signature, "parameters")!;
  const body = child(node, "body") ?? childOfType(node, "try_statement");
  // In a function, `T name(a);` nearly always makes a variable.
  if (
    parser.inFunction &&
    !enclosing.member &&
    parser.language === "c++" &&
    list.children.length > 0 &&
    !details.extern &&
    base.name !== "void"
  ) {
    parser.scoped(() => readUses(parser, list));
    return void parser.locals.push({
      name: path.name,
      value: typed(parser, withOperations(base, declarator.operations.slice(0, -1))),
    });
  }

  const trailing = childOfType(signature, "trailing_return_type")?.children[0];
  const ending = parser.tokens[node.last - 1]?.text;
  const hasEquals = parser.tokens[node.last - 2]?.text === "=";
  const defines = body !== undefined || (hasEquals && ending === "default");
  const inline = details.inline ?? ((defines && enclosing.member) || undefined);
  // A parameter of type `auto` makes a template.
  const takesAuto =
    parser.language === "c++" && parser.tokens.slice(list.first, list.last).some(({ text }) => text === "auto");
  if (takesAuto) enclosing = { ...enclosing, template: "generic" };
  const qualifiers = qualifiersOf(parser, signature);
  const isUnknown = path.name === UNKNOWN_FUNCTION;
  const owner = isUnknown
    ? undefined
    : declare(parser, "function", path, node, enclosing, {
        ...details,
        defines,
        inline,
        type: trailing
          ? wholeType(parser, trailing)
          : child(node, "type")
            ? withOperations(base, declarator.operations.slice(0, -1))
            : UNKNOWN,
        parameters: readParameters(parser, signature),
        variadic: parser.tokens[list.last - 1]!.text === "..." || undefined,
        emptyList: list.last === list.first + 1 || undefined,
        qualifiers: qualifiers.length > 0 ? qualifiers : undefined,
        virtual: details.virtual ?? (childOfType(signature, "virtual_specifier") && true),
        pureOrDeleted: (hasEquals && ending !== "default") || undefined,
      });

  parser.scoped(() => {
    if (path.qualifier.length > 0 && !enclosing.friend) {
      const last = path.parts.at(-2);
      const outer = path.qualifier.slice(0, -1);
      if (last && !parser.local(path.qualifier[0]!))
        useName(parser, last, "scope", { qualifier: outer.length > 0 ? outer : undefined });
      parser.context = { ...parser.context, qualifier: path.qualifier };
    }
    if (takesAuto) parser.context = { ...parser.context, generic: true };
    const isOnDemand =
      inline ||
      (details.static && !enclosing.member) ||
      enclosing.template === "generic" ||
      parser.enclosingScope.unnamed;
    if (isUnknown) parser.context = { ...parser.context, open: true };
    else if (isOnDemand && !parser.inFunction)
      parser.context = {
        ...parser.context,
        inlineOwner: path.name.startsWith("~") ? lastName(path.name.slice(1)) : path.name,
      };

    readDeclaratorParts(parser, declarator.rest);
    for (const parameter of list.children) {
      if (parameter.type === "identifier") parser.locals.push({ name: parser.tokens[parameter.first]!.text });
      else readParameter(parser, parameter, body && "value");
    }
    for (const each of signature.children) if (each.field === "") readUses(parser, each);
    parser.inFunction = true;
    const initializers = childOfType(node, "field_initializer_list");
    if (initializers) readUses(parser, initializers);
    if (body && !deferBody(parser, body, "function", owner)) readUses(parser, body);
  });
}
