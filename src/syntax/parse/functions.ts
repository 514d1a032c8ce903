// Records a function: its signature, the names that the signature uses, and its body.
import { type Declaration, lastName, type Type } from "../facts.js";
import { AFTER_UNKNOWN_MACRO, FROM_UNCERTAIN_MACRO } from "../token.js";
import type { DeclarationContext, ParseContext } from "./context.js";
import { KEYWORDS } from "./dialect.js";
import { declare, deferBody } from "./record.js";
import { UNKNOWN_FUNCTION } from "./statements.js";
import { child, childOfType, type Node } from "./tree.js";
import { type Declarator, qualifiersOf, readParameters, UNKNOWN, wholeType, withOperations } from "./types.js";
import { readDeclaratorParts, readParameter, readUses, typed, useName } from "./uses.js";

/** Reads one function declarator of `node`. `base` is the type that the declaration starts with. */
export function readFunction(
  parser: ParseContext,
  node: Node,
  declarator: Declarator,
  base: Type,
  enclosing: DeclarationContext,
  details: Partial<Declaration>,
): void {
  const qualifiedName = declarator.qualifiedName!;
  const signature = declarator.function!;
  const parameterList = child(signature, "parameters")!;
  // The grammar takes the body in a member's `void f() {};` for an initializer.
  const body = child(node, "body") ?? childOfType(node, "try_statement") ?? childOfType(node, "initializer_list");
  // Qt's `emit finished();` is a call, although it parses as a prototype.
  if (parser.inFunction && /^(emit|Q_EMIT)$/.test(base.name) && !body && parameterList.children.length === 0)
    return useName(parser, child(signature, "declarator")!, "call", { argumentCount: 0 });
  // Inside a C++ function, `T name(a);` nearly always defines a variable, although it parses as a function.
  if (
    parser.inFunction &&
    !enclosing.member &&
    parser.language === "c++" &&
    parameterList.children.length > 0 &&
    !details.extern &&
    base.name !== "void"
  ) {
    parser.scoped(() => readUses(parser, parameterList));
    return void parser.locals.push({
      name: qualifiedName.name,
      value: typed(parser, withOperations(base, declarator.operations.slice(0, -1))),
    });
  }

  const trailing = childOfType(signature, "trailing_return_type")?.children[0];
  const ending = parser.tokens[node.last - 1]?.text;
  const hasEquals = parser.tokens[node.last - 2]?.text === "=";
  const defines = body !== undefined || (hasEquals && ending === "default");
  const inline = details.inline ?? ((defines && enclosing.member) || undefined);
  // A parameter of type `auto` makes the function a template.
  const takesAuto =
    parser.language === "c++" &&
    parser.tokens.slice(parameterList.first, parameterList.last).some(({ text }) => text === "auto");
  if (takesAuto) enclosing = { ...enclosing, template: "generic" };
  const qualifiers = qualifiersOf(parser, signature);
  const isFromUnknownMacro = qualifiedName.name === UNKNOWN_FUNCTION;
  const parameters = readParameters(parser, signature);
  const mayBeVariable =
    parser.language === "c++" &&
    !defines &&
    !hasEquals &&
    !enclosing.member &&
    !details.extern &&
    signature.last === parameterList.last &&
    child(node, "type") !== undefined &&
    (base.name !== "void" || declarator.operations.length > 1) &&
    parameters.length > 0 &&
    parameterList.children.every((each) => mayBeExpression(parser, each));
  const owner = isFromUnknownMacro
    ? undefined
    : declare(parser, "function", qualifiedName, node, enclosing, {
        ...details,
        defines,
        inline,
        type: trailing
          ? wholeType(parser, trailing)
          : child(node, "type")
            ? withOperations(base, declarator.operations.slice(0, -1))
            : UNKNOWN,
        parameters,
        hasUncertainParameters: parameterList.children.some((each) => usesUncertainMacro(parser, each)) || undefined,
        mayBeVariable: mayBeVariable || undefined,
        variadic: parser.tokens[parameterList.last - 1]!.text === "..." || undefined,
        emptyList: parameterList.last === parameterList.first + 1 || undefined,
        qualifiers: qualifiers.length > 0 ? qualifiers : undefined,
        virtual: details.virtual ?? (childOfType(signature, "virtual_specifier") && true),
        pureOrDeleted: (hasEquals && ending !== "default") || undefined,
      });

  parser.scoped(() => {
    if (qualifiedName.qualifier.length > 0 && !enclosing.friend) {
      const last = qualifiedName.parts.at(-2);
      const outer = qualifiedName.qualifier.slice(0, -1);
      if (last && !parser.local(qualifiedName.qualifier[0]!))
        useName(parser, last, "scope", { qualifier: outer.length > 0 ? outer : undefined });
      parser.context = { ...parser.context, qualifier: qualifiedName.qualifier };
    }
    if (takesAuto) parser.context = { ...parser.context, generic: true };
    // The compiler may omit an inline function, a template or one with internal linkage, unless something uses it.
    const isEmittedOnlyIfUsed =
      inline ||
      (details.static && !enclosing.member) ||
      enclosing.template === "generic" ||
      parser.enclosingScope.inUnnamedNamespace;
    if (isFromUnknownMacro) parser.context = { ...parser.context, mayBeInUnknownClass: true };
    else if (isEmittedOnlyIfUsed && !parser.inFunction)
      parser.context = {
        ...parser.context,
        discardableOwner: qualifiedName.name.startsWith("~")
          ? lastName(qualifiedName.name.slice(1))
          : qualifiedName.name,
      };

    readDeclaratorParts(parser, declarator.nestedParts);
    for (const parameter of parameterList.children) {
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

/** Whether a parameter is also an expression, as `a`, `a()`, `a(b)`, `a[1]` and `a * b` are. `T a` and `T*` are not. */
function mayBeExpression({ tokens }: ParseContext, parameter: Node): boolean {
  if (parameter.type !== "parameter_declaration" || KEYWORDS.has(tokens[parameter.first]!.text)) return false;
  const declarator = child(parameter, "declarator");
  return !declarator || (tokens[declarator.first]!.kind !== "name" && !/^[*&]+$/.test(tokens[declarator.last]!.text));
}

/** Whether the parameter's type may be another in the real build. An empty macro marks the token after it. */
function usesUncertainMacro({ tokens }: ParseContext, parameter: Node): boolean {
  const end = child(parameter, "default_value")?.first ?? parameter.last + 2;
  return tokens.slice(parameter.first, end).some(({ marks }) => marks & (AFTER_UNKNOWN_MACRO | FROM_UNCERTAIN_MACRO));
}
