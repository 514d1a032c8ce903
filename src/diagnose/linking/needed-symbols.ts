// Lists the symbols that a change may have left without a definition, and the sources that may use each of them.
import { sortedBy, uniqueBy } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { nearestFirst } from "../../base/paths.js";
import { type CheckContext, lostSymbols, type Project, suspectFilesOf } from "../../delta/index.js";
import { isDeclarationOf, isSymbol, type LinkSymbol, mayBeFunction, symbolOf } from "../../link/index.js";
import { definitionsOf, isOperator, referentsOf, operandClasses, usesIn } from "../../sema/index.js";
import { lastName } from "../../syntax/index.js";
import { mayBeSystemSymbol } from "../../toolchain/index.js";
import { declarationsElsewhere, suspectSymbols } from "./suspect-symbols.js";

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
      return (here?.unit.declaredIn(here.instance, lost.visible.declaration.name) ?? [])
        .filter(isSymbol)
        .slice(0, 1)
        .map((each) => ({ declared: symbolOf(each), baseDefinition: lost }));
    }
    const isSame = (other: LinkSymbol): boolean =>
      lost.isTemplate ? other.isTemplate : isDeclarationOf(lost)(other.visible);
    const inHeaders = declarationsElsewhere(project, lost, (each) => project.commands.isHeader(each)).filter(isSame);
    const [declared] =
      inHeaders.length > 0 ? inHeaders : declarationsElsewhere(project, lost, isSourceName).filter(isSame);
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
    const sites = usesIn(unit, instance, suspect).filter(
      ({ use }) => /^(call|value|member)$/.test(use.role) && !use.fromMacro && !use.unevaluated && !wasLinked(use.name),
    );
    for (const site of uniqueBy(sites, ({ use }) => `${use.qualifier?.join()} ${use.name}`)) {
      const { name, qualifier, object } = site.use;
      if (qualifier?.[0] === "std") continue;
      const meanings = referentsOf(
        object ? { kind: "member", name, of: object } : { kind: "name", name, qualifier },
        site,
      );
      for (const meaning of meanings.filter(isSymbol).slice(0, 4))
        if (!meaning.declaration.defines) yield { declared: symbolOf(meaning) };
    }
  }
}

/** Whether the C library or the linker may define the symbol. `wasOurs` is true if the project used to define it. */
export const isSystemName = ({ owner, visible: { declaration, unit } }: LinkSymbol, wasOurs: boolean): boolean =>
  !owner && mayBeSystemSymbol(declaration.name, unit.command.language, wasOurs);

/**
 * Whether a use of the symbol needs a definition from some source of the project. It does not if the symbol is weak,
 * pure, deleted or an alias, or is already defined in a header or as `static`.
 */
export function needsDefinition({ visible, declarations, hasUnknownSpecifiers, isMember, owner }: LinkSymbol): boolean {
  const { unit, declaration } = visible;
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
  if ((declaration.friend && !isOperator(declaration.name)) || declaration.initialized || mayBeFunction(visible))
    return false;
  // Qt's moc generates some members of a class that has `Q_OBJECT`, such as its signals.
  return (
    !isMember ||
    !definitionsOf(unit, owner).some(
      (each) => each.declaration.mayHaveUnknownMembers && unit.files.mentionTest("Q_OBJECT")(each.instance.path),
    )
  );
}

/**
 * The sources that may use the symbol, likeliest first. They mention its name, or a macro that expands to it. With
 * `throughHeaders`, a few sources that include a header which mentions it are listed too.
 */
export function usersOf(
  project: Project,
  { visible, isMember, owner }: LinkSymbol,
  { throughHeaders = false } = {},
): string[] {
  const { name } = visible.declaration;
  const { files } = project;
  // `a + b` does not spell the operator's name, so search for the class of its operands instead.
  const operands = isOperator(name) ? operandClasses(visible, isMember ? owner : undefined) : undefined;
  const direct = [...files.mentioning(operands ? lastName(operands.find((each) => each !== undefined) ?? "") : name)];
  const macros = direct
    .filter((path) => !isSourceName(path))
    .slice(0, 4)
    .flatMap((path) => files.macrosNaming(path, name));
  const mentioning = [...new Set([...direct, ...macros.flatMap((macro) => [...files.mentioning(macro)])])];
  const mentioningClass = isMember ? project.files.mentioning(lastName(owner)) : undefined;
  const isIncluded = (path: string): boolean => !isSourceName(path) || project.commands.isHeader(path);
  const sources = nearestFirst(
    visible.instance.path,
    mentioning.filter((path) => !isIncluded(path)),
  ).sort((a, b) => Number(mentioningClass?.has(b) ?? 0) - Number(mentioningClass?.has(a) ?? 0));
  const headers = throughHeaders
    ? sortedBy(mentioning.filter(isIncluded), (path) => Number(!isSourceName(path))).slice(0, 4)
    : [];
  return [
    ...new Set([
      ...sources.slice(0, 40),
      ...headers.flatMap((path) =>
        project.commands
          .reaching(path)
          .slice(0, 4)
          .map((command) => command.path),
      ),
    ]),
  ];
}
