// Records a function: its signature, the names that this uses, and its body.
import { type Declaration, lastName, type Type } from "../facts.js";
import type { Reading, Setting } from "./context.js";
import { declare, deferBody } from "./record.js";
import { UNKNOWN_FUNCTION } from "./statements.js";
import { child, childOfType, type Node } from "./tree.js";
import { type Declarator, qualifiersOf, readParameters, UNKNOWN, wholeType, withLayers } from "./types.js";
import { readDeclaratorParts, readParameter, readUses, typed, useName } from "./uses.js";

export function readFunction(
  reading: Reading,
  node: Node,
  declarator: Declarator,
  base: Type,
  setting: Setting,
  details: Partial<Declaration>,
): void {
  const path = declarator.path!;
  const signature = declarator.function!;
  const list = child(signature, "parameters")!;
  const body = child(node, "body") ?? childOfType(node, "try_statement");
  // In a function, `T name(a);` nearly always makes a variable.
  if (
    reading.inFunction &&
    !setting.member &&
    reading.language === "c++" &&
    list.children.length > 0 &&
    !details.extern &&
    base.name !== "void"
  ) {
    reading.scoped(() => readUses(reading, list));
    return void reading.locals.push({
      name: path.name,
      value: typed(reading, withLayers(base, declarator.layers.slice(0, -1))),
    });
  }

  const trailing = childOfType(signature, "trailing_return_type")?.children[0];
  const ending = reading.tokens[node.last - 1]?.text;
  const hasEquals = reading.tokens[node.last - 2]?.text === "=";
  const defines = body !== undefined || (hasEquals && ending === "default");
  const inline = details.inline ?? ((defines && setting.member) || undefined);
  // A parameter of type `auto` makes a template.
  const takesAuto =
    reading.language === "c++" && reading.tokens.slice(list.first, list.last).some(({ text }) => text === "auto");
  if (takesAuto) setting = { ...setting, template: "generic" };
  const qualifiers = qualifiersOf(reading, signature);
  const isUnknown = path.name === UNKNOWN_FUNCTION;
  const owner = isUnknown
    ? undefined
    : declare(reading, "function", path, node, setting, {
        ...details,
        defines,
        inline,
        type: trailing
          ? wholeType(reading, trailing)
          : child(node, "type")
            ? withLayers(base, declarator.layers.slice(0, -1))
            : UNKNOWN,
        parameters: readParameters(reading, signature),
        variadic: reading.tokens[list.last - 1]!.text === "..." || undefined,
        emptyList: list.last === list.first + 1 || undefined,
        qualifiers: qualifiers.length > 0 ? qualifiers : undefined,
        virtual: details.virtual ?? (childOfType(signature, "virtual_specifier") && true),
        bodiless: (hasEquals && ending !== "default") || undefined,
      });

  reading.scoped(() => {
    if (path.qualifier.length > 0 && !setting.friend) {
      const last = path.parts.at(-2);
      const outer = path.qualifier.slice(0, -1);
      if (last && !reading.local(path.qualifier[0]!))
        useName(reading, last, "scope", { qualifier: outer.length > 0 ? outer : undefined });
      reading.context = { ...reading.context, qualifier: path.qualifier };
    }
    if (takesAuto) reading.context = { ...reading.context, generic: true };
    const isOnDemand =
      inline || (details.static && !setting.member) || setting.template === "generic" || reading.surroundings.unnamed;
    if (isUnknown) reading.context = { ...reading.context, open: true };
    else if (isOnDemand && !reading.inFunction)
      reading.context = {
        ...reading.context,
        inlineOwner: path.name.startsWith("~") ? lastName(path.name.slice(1)) : path.name,
      };

    readDeclaratorParts(reading, declarator.rest);
    for (const parameter of list.children) {
      if (parameter.type === "identifier") reading.locals.push({ name: reading.tokens[parameter.first]!.text });
      else readParameter(reading, parameter, body && "value");
    }
    for (const each of signature.children) if (each.field === "") readUses(reading, each);
    reading.inFunction = true;
    const initializers = childOfType(node, "field_initializer_list");
    if (initializers) readUses(reading, initializers);
    if (body && !deferBody(reading, body, "function", owner)) readUses(reading, body);
  });
}
