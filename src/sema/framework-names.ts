// Looks up the names of Qt, GLib and the other frameworks whose headers we have tables for.
import { memoize, remember } from "../base/collections.js";
import { closureOf, type Inclusion, isForcedInclude } from "../preprocess/index.js";
import {
  type FrameworkHeader,
  frameworkHeader,
  type FrameworkName,
  frameworkName,
  frameworkSupply,
  looksLikeFrameworkName,
} from "../toolchain/index.js";
import { type LookupResult, type Requirement, UNKNOWN } from "./lookup-result.js";
import { sequenceOf, type Site, type TranslationUnit } from "./translation-unit.js";

export interface FrameworkInclusion {
  readonly inclusion: Inclusion;
  readonly header: FrameworkHeader;
}

/** The framework's header that an include names. Undefined for any other header, and for a copy in the repository. */
export const frameworkHeaderOf = ({ resolution, include }: Inclusion): FrameworkHeader | undefined =>
  resolution.kind === "external" ? frameworkHeader(include.name) : undefined;

export const frameworkInclusionsIn = memoize(({ trace }: TranslationUnit): FrameworkInclusion[] =>
  trace.inclusions.flatMap((inclusion) => {
    const header = frameworkHeaderOf(inclusion);
    return header ? [{ inclusion, header }] : [];
  }),
);

const knownNames = memoize<TranslationUnit, Map<string, FrameworkName | undefined>>(() => new Map());

/** Looks a name up in the frameworks that the translation unit includes, whether or not those headers provide it. */
export function frameworkOfName(unit: TranslationUnit, name: string): FrameworkName | undefined {
  const all = frameworkInclusionsIn(unit);
  if (all.length === 0) return undefined;
  return remember(knownNames(unit), name, () => frameworkName(name, new Set(all.map(({ header }) => header))));
}

/**
 * Finds the framework's header before the site that provides `name`, preferably among the file's own includes. Returns
 * undefined if no framework of the translation unit has the name.
 */
export function resolveFrameworkName(
  site: Site,
  requirement: Requirement,
  name: string,
  needsCompleteType: boolean,
): LookupResult | undefined {
  const all = frameworkInclusionsIn(site.unit);
  if (all.length === 0) return undefined;
  const known = frameworkOfName(site.unit, name);
  const earlier = all.filter(({ inclusion }) => inclusion.sequence < sequenceOf(site.offsetInUnit));
  const supplies = earlier
    .map((each) => ({ ...each, supply: frameworkSupply(each.header, name) }))
    .filter(({ supply }) => supply !== "never");
  // Qt 5 has global functions such as `left` and `reset`. Code that spells such a word mostly means something else.
  const isEverydayWord =
    /^(function|variable)$/.test(known?.kind ?? "") && !all.some(({ header }) => looksLikeFrameworkName(header, name));
  if (!known || isEverydayWord) return supplies.length > 0 ? UNKNOWN : undefined;

  const own = closureOf(site.unit.trace, site.instance.path).files;
  const isOwn = ({ inclusion }: FrameworkInclusion): boolean =>
    own.has(inclusion.from.path) || isForcedInclude(inclusion);
  const enough = supplies.filter(({ supply }) => supply !== "declares" || !needsCompleteType);
  const nearest = enough.some(isOwn) ? enough.filter(isOwn) : enough;
  const framed = { ...requirement, framework: known };
  const sure = nearest.find(({ supply }) => supply !== "sometimes");
  if (sure) {
    const { inclusion } = sure;
    const origin = { kind: "library", inclusion, header: inclusion.include.name, supply: "declares" } as const;
    return { status: "found", requirement: framed, origin };
  }
  if (nearest.length > 0) return UNKNOWN;
  return { status: "missing", requirement: supplies.length > 0 ? { ...framed, kind: "completeType" } : framed };
}

/** Whether the qualifier is a class or an enum of a framework, whose members the tables do not list by class. */
export const isFrameworkClass = (unit: TranslationUnit, qualifier: readonly string[]): boolean =>
  frameworkOfName(unit, qualifier.filter(Boolean).join("::"))?.kind === "type";

/** Whether calling the name calls a framework's function or constructor, and does not expand a macro. */
export const isFrameworkFunction = (unit: TranslationUnit, name: string): boolean =>
  /^(function|type)$/.test(frameworkOfName(unit, name)?.kind ?? "");

/**
 * The frameworks' macros that evaluate all their arguments in every build. `g_assert`, `g_return_if_fail`, `Q_ASSERT`
 * and the debug messages are not among them, since a macro switches them off.
 */
const EVALUATING_MACROS = [
  /^g_assert_(true|false|null|nonnull|no_error|error|cmp(u?int|hex|float|str|mem|strv|variant))$/,
  /^(G_(OBJECT|CALLBACK)|G(U?INT|SIZE)_TO_POINTER|GPOINTER_TO_(U?INT|SIZE)|g_signal_connect(_after|_swapped)?)$/,
  /^(EXPECT|ASSERT)_(TRUE|FALSE|EQ|NE|[LG][TE]|STR(CASE)?(EQ|NE)|(FLOAT|DOUBLE)_EQ|NEAR|THAT)$/,
  /^Q(VERIFY2?|COMPARE)$/,
];

/** Whether the name is a macro of one of the translation unit's frameworks that always evaluates its arguments. */
export const isEvaluatingFrameworkMacro = (unit: TranslationUnit, name: string): boolean =>
  EVALUATING_MACROS.some((pattern) => pattern.test(name)) &&
  !unit.trace.macros.events.has(name) &&
  frameworkOfName(unit, name) !== undefined;
