// The symbols that a change may have left without a definition, and the sources that may use each.
import { sortedBy, uniqueBy } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { nearestFirst } from "../../base/paths.js";
import { type CheckContext, lostSymbols, type Project, suspectFilesOf } from "../../delta/index.js";
import { declares, isSymbol, type LinkSymbol, mayBeFunction, symbolOf } from "../../link/index.js";
import { definitionsOf, isOperator, meaningsOf, operandClasses, usesIn } from "../../sema/index.js";
import { lastName } from "../../syntax/index.js";
import { mayBeSystemSymbol } from "../../toolchain/index.js";
import { declarationsElsewhere, suspectSymbols } from "./suspect-symbols.js";

export interface NeededSymbol {
  readonly declared: LinkSymbol;
  readonly lost?: LinkSymbol;
}

export function lostNeeds({ project, change }: CheckContext): NeededSymbol[] {
  return (change ? lostSymbols(change) : []).flatMap((lost) => {
    const path = change!.headPathOf(lost.visible.instance.path);
    if (lost.isInternal) {
      const here = path === undefined ? undefined : project.units.likeliestFor(path);
      return (here?.unit.declaredIn(here.instance, lost.visible.declaration.name) ?? [])
        .filter(isSymbol)
        .slice(0, 1)
        .map((each) => ({ declared: symbolOf(each), lost }));
    }
    const isSame = (other: LinkSymbol): boolean => (lost.isTemplate ? other.isTemplate : declares(lost)(other.visible));
    const inHeaders = declarationsElsewhere(project, lost, (each) => project.commands.isHeader(each)).filter(isSame);
    const [declared] =
      inHeaders.length > 0 ? inHeaders : declarationsElsewhere(project, lost, isSourceName).filter(isSame);
    return declared ? [{ declared, lost }] : [];
  });
}

export function* editedNeeds(context: CheckContext): Generator<NeededSymbol> {
  const { change } = context;
  for (const { suspect, visible } of suspectSymbols(context)) {
    if (suspect.reason === "edited" && !visible.declaration.defines) yield { declared: symbolOf(visible) };
  }
  for (const { suspect, unit, instance } of suspectFilesOf(context, "edited", "reached")) {
    // In a whole tree, each declaration is a suspect already.
    if (!change || unit.trace.unsupportedLanguage || (suspect.reason === "reached" && instance.via)) continue;
    const basePath = suspect.reason === "edited" ? change.basePathOf(instance.path) : undefined;
    const wasLinked = (name: string): boolean =>
      basePath === instance.path && !change.buildDiffers && change.base.files.mentionTest(name)(basePath);
    const sites = usesIn(unit, instance, suspect).filter(
      ({ use }) => /^(call|value|member)$/.test(use.role) && !use.fromMacro && !use.unevaluated && !wasLinked(use.name),
    );
    for (const site of uniqueBy(sites, ({ use }) => `${use.qualifier?.join()} ${use.name}`)) {
      const { name, qualifier, object } = site.use;
      if (qualifier?.[0] === "std") continue;
      const meanings = meaningsOf(
        object ? { kind: "member", name, of: object } : { kind: "name", name, qualifier },
        site,
      );
      for (const meaning of meanings.filter(isSymbol).slice(0, 4))
        if (!meaning.declaration.defines) yield { declared: symbolOf(meaning) };
    }
  }
}

/** Whether the C library or the linker may define the symbol. */
export const isSystemName = ({ owner, visible: { declaration, unit } }: LinkSymbol, wasOurs: boolean): boolean =>
  !owner && mayBeSystemSymbol(declaration.name, unit.command.language, wasOurs);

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
  // An unknown macro in a class, such as Qt's, may stand for a generator.
  return (
    !isMember ||
    !definitionsOf(unit, owner).some(
      (each) => each.declaration.open && unit.files.mentionTest("Q_OBJECT")(each.instance.path),
    )
  );
}

export function usersOf(project: Project, { visible, isMember, owner }: LinkSymbol, throughHeaders: boolean): string[] {
  const { name } = visible.declaration;
  const { files } = project;
  // An operator is used where its class is named.
  const operands = isOperator(name) ? operandClasses(visible, isMember ? owner : undefined) : undefined;
  const direct = [...files.mentioning(operands ? lastName(operands.find((each) => each !== undefined) ?? "") : name)];
  const macros = direct
    .filter((path) => !isSourceName(path))
    .slice(0, 4)
    .flatMap((path) => files.macrosNaming(path, name));
  const mentioning = [...new Set([...direct, ...macros.flatMap((macro) => [...files.mentioning(macro)])])];
  const className = isMember ? project.files.mentioning(lastName(owner)) : undefined;
  const isIncluded = (path: string): boolean => !isSourceName(path) || project.commands.isHeader(path);
  const sources = nearestFirst(
    visible.instance.path,
    mentioning.filter((path) => !isIncluded(path)),
  ).sort((a, b) => Number(className?.has(b) ?? 0) - Number(className?.has(a) ?? 0));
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
