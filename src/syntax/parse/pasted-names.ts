// Guesses which names an unknown macro at namespace scope may paste together from its arguments:
//   DECLARE_POOL(packet)   // may declare packet_alloc or FLAGS_packet
import type { Declaration } from "../facts.js";
import type { Token } from "../token.js";
import type { UnknownMacro } from "./unknown-macros.js";

/** The macros that register, export or test what exists already, and Qt's, which take whole names. */
const DECLARES_NO_NAME = /^(?:QT?|QTEST|MODULE|INSTANTIATE)_|(?:^|_)(?:TEST|BENCHMARK|ASSERT|EXPORT_SYMBOL)(?:_|$)/;
const WORD_BOUNDARY = /(?<=_)|(?=_)|(?<=[a-z\d])(?=[A-Z])/g;

/** The file's names that start or end with an argument of an earlier macro, and that it does not declare by hand. */
export function possiblyPastedNames(
  macros: readonly UnknownMacro[],
  tokens: readonly Token[],
  declarations: readonly Declaration[],
): Token[] {
  const calls = macros.filter(
    (each) => each.mayDeclareNames && each.arguments.length > 0 && !DECLARES_NO_NAME.test(each.name.text),
  );
  if (calls.length === 0) return [];
  const kinds = new Map(declarations.map(({ name, kind }) => [name, kind]));
  /** The offset of the first macro that takes each argument. One that names a function or a variable refers to it. */
  const parts = new Map<string, number>();
  for (const { name, arguments: list } of calls.toReversed()) {
    for (const { kind, text } of list)
      if (kind === "name" && !/^(function|variable)$/.test(kinds.get(text) ?? "")) parts.set(text, name.offset);
  }
  const lastMentions = new Map<string, Token>();
  for (const token of tokens) if (token.kind === "name" && !kinds.has(token.text)) lastMentions.set(token.text, token);
  return [...lastMentions.values()].filter(({ text, offset }) =>
    [...text.matchAll(WORD_BOUNDARY)].some(({ index }) =>
      [text.slice(0, index), text.slice(index)].some((part) => (parts.get(part) ?? Infinity) < offset),
    ),
  );
}
