// Reads the template arguments of a use and of a source's explicit instantiations, which the parser does not record.
import { type FileInUnit, resolveType, toOffsetInUnit, typeOf, type UseSite } from "../../sema/index.js";
import { lex, segmentAt, type Token } from "../../syntax/index.js";
import type { LinkSymbol } from "../../link/index.js";

/** Each argument in a spelling that is the same for equal types. An argument that we cannot tell is undefined. */
export type TemplateArguments = readonly (string | undefined)[];

export interface ExplicitInstantiation {
  /** The names in the statement, among which is that of the template. */
  readonly names: readonly string[];
  readonly arguments: TemplateArguments;
  /** The range of the statement in its file. */
  readonly start: number;
  readonly end: number;
}

type Site = Omit<UseSite, "use">;

const BUILTIN_WORD = /^(bool|char|short|int|long|signed|unsigned|float|double)$/;

export const mayBeSameArguments = (a: TemplateArguments, b: TemplateArguments): boolean =>
  a.every((each, at) => each === undefined || b[at] === undefined || each === b[at]);

/** Whether the name is followed by `<`, as it is in `mean<long>(…)` and `Box<long> box`. */
export const hasTemplateArguments = ({ unit, instance, use }: UseSite): boolean =>
  !use.fromMacro && unit.files.text(instance.path)[use.at + use.name.length] === "<";

/** The arguments with which a use instantiates a function template, or the class template of a member. */
export function argumentsOfUse(site: UseSite, { isMember }: LinkSymbol): TemplateArguments {
  const { unit, instance, use } = site;
  if (hasTemplateArguments(site)) {
    const text = unit.files.text(instance.path);
    const tokens = lex(text, use.at, Math.max(text.indexOf(";", use.at), use.at));
    // A member template of a class template has two lists.
    return isMember && use.object && typeOf(use.object, site)?.arguments ? [] : argumentsAfter(tokens, 1, site);
  }
  const types = use.object ? typeOf(use.object, site)?.arguments : undefined;
  return (types ?? []).map((type) =>
    type && type.operations.length === 0 ? spellingOf(type.kind, type.name) : undefined,
  );
}

/**
 * Lists the statements of a file that instantiate a template:
 *   template class Box<int>;
 *   template float mean<float>(float, float);
 *   template float mean(float, float);   // its arguments are left undecided
 */
export function explicitInstantiationsIn(
  { unit, instance }: FileInUnit,
  names: readonly string[],
): ExplicitInstantiation[] {
  const tokens = lex(unit.files.text(instance.path));
  return tokens.flatMap(({ text, offset, line }, at) => {
    if (text !== "template" || tokens[at + 1]?.text === "<" || /^(extern|\.|->|::)$/.test(tokens[at - 1]?.text ?? ""))
      return [];
    const { scan } = instance;
    if (scan.directives.some((directive) => directive.line <= line && line <= directive.endLine)) return [];
    const end = tokens.findIndex((token, index) => index > at && token.text === ";");
    const statement = tokens.slice(at, end + 1);
    // The parameters and the return type may name the template too, so take its last name before the parameters.
    const parameters = statement.findIndex((token) => token.text === "(");
    const head = parameters < 0 ? statement : statement.slice(0, parameters);
    const name = head.findLastIndex((token, index) => names.includes(token.text) && head[index + 1]?.text === "<");
    const scope = unit.outline(instance).declarations.find((each) => names.includes(each.name))?.scope ?? "";
    const site = {
      unit,
      instance,
      context: { scope },
      offsetInUnit: toOffsetInUnit(instance, { line, segment: segmentAt(scan, line), at: offset }),
    };
    return {
      names: head.map((token) => token.text),
      arguments: name < 0 ? [] : argumentsAfter(statement, name + 1, site),
      start: offset,
      end: tokens[end]?.offset ?? offset,
    };
  });
}

/** Reads the list that opens at `tokens[open]`. Only a plain list is read: `<unsigned long, a::Point>`. */
function argumentsAfter(tokens: readonly Token[], open: number, site: Site): TemplateArguments {
  const words = tokens.slice(open + 1).map(({ text }) => text);
  const list = words.slice(0, Math.max(words.indexOf(">"), 0));
  if (list.some((word) => !/^(\w+|::|,)$/.test(word))) return [];
  return list
    .join(" ")
    .split(" , ")
    .map((argument) => spellingOfWords(argument.split(" "), site));
}

function spellingOfWords(words: readonly string[], site: Site): string | undefined {
  if (words.every((word) => BUILTIN_WORD.test(word))) return spellingOf("builtin", words.join(" "));
  if (/^(0|[1-9]\d*)$/.test(words.join(""))) return words.join("");
  const parts = words.join(" ").split(" :: ");
  if (!parts.every((part) => /^[A-Za-z_]\w*$/.test(part))) return undefined;
  const qualifier = parts.length > 1 ? parts.slice(0, -1) : undefined;
  const type = resolveType({ name: parts.at(-1)!, qualifier, operations: [] }, site);
  return type?.operations.length === 0 && !type.arguments ? spellingOf(type.kind, type.name) : undefined;
}

/** A standard or an external type may be a typedef of any other, so it has no spelling. */
function spellingOf(kind: string, name: string): string | undefined {
  if (kind !== "builtin") return kind === "declared" ? name : undefined;
  const words = name.split(" ").filter((word) => word !== "int" && (word !== "signed" || name.includes("char")));
  return words.sort().join(" ") || "int";
}
