// Finds the translation units in which a definition that a header gains may meet another definition of the same name.
// One source in hundreds may have its own `struct Point`, so the index is asked instead of sampling.
import { BoundedSearch } from "../base/bounded-search.js";
import { find, overlapTest } from "../base/collections.js";
import { basename } from "../base/paths.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { declarationsIn, isNameable } from "../sema/index.js";
import { type Declaration, identifierOf, lastName } from "../syntax/index.js";
import type { Change, FileChange } from "./change.js";
import { commandsAlsoReading } from "./choose-commands.js";
import type { Project } from "./project.js";
import type { Suspect } from "./suspect.js";

const MAX_RIVALS = 100;

interface Rival {
  readonly header: string;
  readonly declaration: Declaration;
  readonly command: CompileCommand;
}

/** Makes suspects of the definitions that a header adds, or gets from a new include, where they may be repeated. */
export function rivalDefinitionSuspects(change: Change, file: FileChange): Suspect[] {
  const { head } = change;
  if (!head.commands.isHeader(file.path!) || file.added.size === 0) return [];
  const search = new BoundedSearch(rivalsOf(change, file), {
    limit: MAX_RIVALS,
    candidates: "files that may define one of its new names too",
    path: file.path!,
    skipped: head.skipped,
  });
  return Array.from(search, ({ header, declaration, command }) => ({
    path: header,
    reason: "recompiled",
    names: new Set([declaration.name]),
    lines: overlapTest([declaration.line]),
    outlineOnly: true,
    commands: [command],
  }));
}

function* rivalsOf(change: Change, { path, basePath, added }: FileChange): Generator<Rival> {
  const { base, head } = change;
  const { unit, instance } = head.units.likeliestFor(path!);
  const wasIncluded = (header: string): boolean =>
    basePath !== undefined && base.graph.includesFrom(basePath).some((edge) => edge.path === change.basePathOf(header));
  const included = head.graph.includesFrom(path!).filter((edge) => !wasIncluded(edge.path));
  let includers: ReadonlyMap<string, unknown> | undefined;
  for (const each of [instance, ...included.flatMap((edge) => unit.instancesOf(edge.path).slice(0, 1))]) {
    const lines = each === instance ? overlapTest(added) : undefined;
    for (const declaration of declarationsIn(unit, each, { lines, outlineOnly: true })) {
      const { name, defines, member, scoped } = declaration;
      if (!defines || member || scoped || !isNameable(declaration) || identifierOf(name) === "operator") continue;
      for (const other of head.files.mentioning(name)) {
        // A file that one translation unit reads together with the header is checked there.
        if (basename(other) === basename(each.path) || unit.instancesOf(other).length > 0) continue;
        includers ??= head.graph.reaching([path!]);
        if (!includers.has(other) && !head.commands.isHeader(other)) continue;
        if (!mayDefine(head, other, declaration)) continue;
        const [command] = commandsAlsoReading(head, includers, other);
        if (command) yield { header: each.path, declaration, command };
      }
    }
  }
}

/** Whether the file's text may hold a definition that clashes with this one. */
function mayDefine({ files }: Project, path: string, { name, kind, scope }: Declaration): boolean {
  if (scope && !files.mentionTest(lastName(scope))(path)) return false;
  const mentions = files.mentionsIn(path);
  const word = identifierOf(name);
  if (kind === "class" || kind === "enum")
    return (
      mentions.has(word, (prefix) => /\b(class|struct|union|enum)\s[\w\s]*$/.test(prefix)) &&
      find(mentions.tokensAfter(word, 1), ([next]) => next === "{" || next === ":" || next === "final") !== undefined
    );
  if (kind === "enumerator") return mentions.has(word, (prefix) => /^\s*$|\benum\b.*[{,]\s*$/.test(prefix));
  // A definition's name starts the line, or follows a type and nothing else.
  return mentions.has(
    word,
    (prefix) => /^$|^\s*(?!return\b|else\b|case\b)\w[\w\s:<>,*&]*[\s*&]$/.test(prefix) && !/,\s*$/.test(prefix),
  );
}
