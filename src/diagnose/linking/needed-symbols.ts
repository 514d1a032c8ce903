// Lists the symbols that a change may have left without a definition, and the sources that may use each of them.
import { find, sortedBy, uniqueBy } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { nearestFirst } from "../../base/paths.js";
import { type CheckContext, lostSymbols, type Project, suspectFilesOf } from "../../delta/index.js";
import { isDeclarationOf, isSymbol, type LinkSymbol, mayBeFunction, symbolOf } from "../../link/index.js";
import { isOperator, referentsOf, operandClasses, usesIn, type VisibleDeclaration } from "../../sema/index.js";
import { identifierOf, lastName } from "../../syntax/index.js";
import { mayBeSystemSymbol } from "../../toolchain/index.js";
import { isDefinedByMoc } from "./moc.js";
import { declarationsElsewhere, suspectSymbols } from "./suspect-symbols.js";
import { hasTemplateArguments } from "./template-arguments.js";

export interface NeededSymbol {
  /** The symbol as the head declares it. */
  readonly declared: LinkSymbol;
  /** The base's definition, if the change removed it or took its source out of the build. */
  readonly baseDefinition?: LinkSymbol;
}

/** The symbols that may have lost their definition and are still declared in the head. */
export function symbolsWithLostDefinitions({ project, change }: CheckContext): NeededSymbol[] {
  return (change ? lostSymbols(change) : []).flatMap((lost) => {
    const path = change!.headPathOf(lost.visible.instance.path);
    if (lost.isInternal) {
      const here = path === undefined ? undefined : project.units.likeliestFor(path);
      const declared = here?.unit.declaredIn(here.instance, lost.visible.declaration.name).find(isSymbol);
      return declared ? [{ declared: symbolOf(declared), baseDefinition: lost }] : [];
    }
    const isSame = (other: LinkSymbol): boolean =>
      lost.isTemplate ? other.isTemplate : isDeclarationOf(lost)(other.visible);
    const declaredIn = (accept: (path: string) => boolean): LinkSymbol | undefined =>
      find(declarationsElsewhere(project, lost, accept), isSame);
    const declared = declaredIn((each) => project.commands.isHeader(each)) ?? declaredIn(isSourceName);
    return declared ? [{ declared, baseDefinition: lost }] : [];
  });
}

/** The symbols that edited lines declare without defining, and those that edited or newly compiled code uses. */
export function* symbolsNeededByEdits(context: CheckContext): Generator<NeededSymbol> {
  const { change } = context;
  for (const { suspect, visible } of suspectSymbols(context)) {
    if (suspect.reason === "edited" && !visible.declaration.defines) yield { declared: symbolOf(visible) };
  }
  for (const { suspect, unit, instance } of suspectFilesOf(context, "edited", "recompiled")) {
    // When a whole tree is reviewed, every declaration is a suspect, so the uses add nothing.
    if (!change || unit.trace.hasUnreadableFile || (suspect.reason === "recompiled" && instance.via)) continue;
    const basePath = suspect.reason === "edited" ? change.basePathOf(instance.path) : undefined;
    // If the file mentioned the name in the base and the build is unchanged, the symbol is presumed to link.
    const wasLinked = (name: string): boolean =>
      basePath === instance.path && !change.buildMayDiffer && change.base.files.mentionTest(name)(basePath);
    const uses = usesIn(unit, instance, suspect);
    // A template has a symbol for each list of arguments, so a name that linked before may not link now.
    const mayNeedInstantiation = uses.some((site) => site.use.qualifier?.[0] !== "std" && hasTemplateArguments(site));
    const sites = uses.filter(
      ({ use }) =>
        /^(call|value|member)$/.test(use.role) &&
        !use.fromMacro &&
        !use.unevaluated &&
        (mayNeedInstantiation || !wasLinked(use.name)),
    );
    for (const site of uniqueBy(sites, ({ use }) => `${use.qualifier?.join()} ${use.name}`)) {
      const { name, qualifier, object } = site.use;
      if (qualifier?.[0] === "std") continue;
      const meanings = referentsOf(
        object ? { kind: "member", name, of: object } : { kind: "name", name, qualifier },
        site,
      );
      for (const meaning of meanings.filter(isSymbol)) {
        const { defines, template } = meaning.declaration;
        if (!defines && (template === "generic" || !wasLinked(name))) yield { declared: symbolOf(meaning) };
      }
    }
  }
}

/** Whether the C library or the linker may define the symbol. `wasOurs` is true if the project used to define it. */
export const isSystemName = ({ owner, linkage, visible }: LinkSymbol, wasOurs: boolean): boolean =>
  (!owner || linkage === "c") && mayBeSystemSymbol(visible.declaration.name, visible.unit.command.language, wasOurs);

/**
 * Whether a use of the symbol needs a definition from some source of the project. It does not if the symbol is weak,
 * pure, deleted or an alias, or is already defined in a header or as `static`.
 */
export function needsDefinition({ visible, declarations, hasUnknownSpecifiers, isMember }: LinkSymbol): boolean {
  const { declaration } = visible;
  if (hasUnknownSpecifiers && !isMember && declarations.some((each) => each.declaration.aliased)) return false;
  if (
    declarations.some(
      ({ declaration: each, instance }) =>
        each.weak ??
        each.pureOrDeleted ??
        each.aliased ??
        (each.defines && (!isSourceName(instance.path) || each.static === true)),
    )
  )
    return false;
  if (declarations.some(isWeakByOutsideMacro)) return false;
  if ((declaration.friend && !isOperator(declaration.name)) || declaration.initialized || mayBeFunction(visible))
    return false;
  return !isMember || !declarations.some(isDefinedByMoc);
}

/** Whether the declaration has a macro that we cannot see and whose name says that it is weak: `ABSL_ATTRIBUTE_WEAK`. */
const isWeakByOutsideMacro = ({ unit, instance, declaration }: VisibleDeclaration): boolean =>
  declaration.hasUnknownMacro === true &&
  !declaration.defines &&
  unit.files
    .lines(instance.path)
    .slice(declaration.firstLine - 1, declaration.lastLine)
    .some((line) => /(\b|_)(WEAK|__weak)(\b|_)/.test(line));

/**
 * The files that may use a name which its declaration pastes together. They mention a macro that can form it, and the
 * arguments that the declaration gives, other than in that declaration:
 *   DECLARE_TEST(parse)   // int run_parse(void);
 *   TEST_ENTRY(parse)     // { run_parse },
 */
function filesPastingUses({ unit, instance, declaration }: VisibleDeclaration): string[] {
  const { files } = unit;
  const { name, nameFromMacro, line } = declaration;
  const words = nameFromMacro ? (files.lines(instance.path)[line - 1]!.match(/\w+/g) ?? []) : [];
  const parts = words.filter((word) => name.includes(word));
  if (parts.length === 0 || parts.includes(name)) return [];
  const macros = [...unit.macrosThatMayPaste(name)];
  return [...files.mentioning(parts[0]!)].filter((path) => {
    if (!parts.every((part) => files.mentions(path, part)) || !macros.some((each) => files.mentions(path, each)))
      return false;
    return path !== instance.path || files.linesMentioning(path, parts).some((each) => each !== line);
  });
}

/**
 * Yields the sources that may use the symbol, likeliest first. They mention its name, or a macro that expands to it.
 * With `throughHeaders`, the sources that include a header which mentions it follow.
 */
export function* usersOf(
  { files, commands }: Project,
  { visible, isMember, owner, declarations }: LinkSymbol,
  { throughHeaders = false } = {},
): Generator<string> {
  const { name } = visible.declaration;
  // `a + b` does not spell the operator's name, so search for the class of its operands instead.
  const operands = isOperator(name) ? operandClasses(visible, isMember ? owner : undefined) : undefined;
  const direct = [...files.mentioning(operands ? lastName(operands.find((each) => each !== undefined) ?? "") : name)];
  const mentionsClass = isMember ? files.mentionTest(lastName(owner)) : () => true;
  const macros = direct
    .filter((path) => !isSourceName(path) && mentionsClass(path))
    .flatMap((path) => files.macrosNaming(path, name));
  const pasting = filesPastingUses(visible);
  const mentioning = [...new Set([...direct, ...macros.flatMap((macro) => [...files.mentioning(macro)]), ...pasting])];
  const isIncluded = (path: string): boolean => !isSourceName(path) || commands.isHeader(path);
  const likeliestFirst = (paths: readonly string[]): string[] =>
    sortedBy(nearestFirst(visible.instance.path, paths), (path) => Number(!mentionsClass(path)));
  const sources = new Set(likeliestFirst(mentioning.filter((path) => !isIncluded(path))));
  yield* sources;
  if (!throughHeaders) return;
  // A header that mentions the name only to declare it makes no source need it.
  const onlyDeclares = (path: string): boolean =>
    !operands &&
    !pasting.includes(path) &&
    identifierOf(name) !== lastName(owner) &&
    files
      .linesMentioning(path, [name, ...macros])
      .every((line) => declarations.some((each) => each.instance.path === path && each.declaration.line === line));
  const headers = likeliestFirst(mentioning.filter(isIncluded));
  for (const header of sortedBy(headers, (path) => Number(!isSourceName(path)))) {
    if (onlyDeclares(header)) continue;
    for (const { path } of commands.reaching(header)) {
      if (!sources.has(path)) yield path;
      sources.add(path);
    }
  }
}
