// Tells which members of a class Qt's moc defines. Of those that the author declares, these are only the signals.
import { definitionsOf, ownerOf, type VisibleDeclaration } from "../../sema/index.js";
import { lex } from "../../syntax/index.js";

const ORDINARY_LABEL = /^(public|protected|private|slots|Q_SLOTS)$/;

/** Whether the member may be a signal, or comes from `Q_OBJECT` itself. */
export function isDefinedByMoc(member: VisibleDeclaration): boolean {
  const { unit, instance, declaration } = member;
  const { files } = unit;
  if (!declaration.member) return false;
  const mentions = (name: string): boolean => files.mentionTest(name)(instance.path);
  if (!["Q_OBJECT", "Q_GADGET", "signals", "Q_SIGNALS", "Q_SIGNAL"].some(mentions)) return false;
  const owner = definitionsOf(unit, ownerOf(member)).find((each) => each.instance === instance);
  if (!owner || declaration.nameFromMacro) return true;
  const words = lex(files.text(instance.path), owner.declaration.at, declaration.at).map(({ text }) => text);
  // The latest access label decides. One that we do not know may be a macro for `signals`.
  let label = "private";
  let depth = 0;
  for (const [at, word] of words.entries()) {
    if (word === "{") depth++;
    else if (word === "}") depth--;
    else if (word === ":" && depth === 1 && /^[A-Za-z_]/.test(words[at - 1]!) && !/^\d/.test(words[at + 1] ?? ""))
      label = /^(enum|class|struct)$/.test(words[at - 2]!) ? label : words[at - 1]!;
  }
  const specifiers = words.slice(words.findLastIndex((word) => word === ";" || word === "}") + 1);
  return !ORDINARY_LABEL.test(label) || specifiers.includes("Q_SIGNAL");
}
