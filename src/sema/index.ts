// The sema phase answers for one translation unit: what a name means, what type it has, and whether that is complete.
// It knows nothing about linking.
export { compareParameters, compareSpecializations, compareValueTypes, type Equivalence } from "./compare-types.js";
export { exportedNames, isNameable } from "./exports.js";
export { classOf, referentsOf, typeOf } from "./expression-types.js";
export { frameworkHeaderOf } from "./framework-names.js";
export { mayBeHiddenMember } from "./hidden-members.js";
export { conditionOf, isCheckedInVariant, variantFor } from "./inactive-branches.js";
export { type IncludeUsage, usageOf } from "./include-usage.js";
export { dependsOnIncluder, indirectProviderOf, mayRelyOnIncluder } from "./indirect-providers.js";
export {
  definitionsOf,
  findDeclared,
  hasUnknownMembers,
  hierarchyOf,
  isReachableByLookup,
  lookUp,
  ownerOf,
  resolveType,
} from "./lookup.js";
export type { LookupResult, Origin, Requirement } from "./lookup-result.js";
export { mayBeVirtual, membersNamed, membersOf } from "./members.js";
export { findOperatorUse, isOperator, operandClasses } from "./operators.js";
export { OutlineCache } from "./outline-cache.js";
export { acceptsArgumentCount, type Arguments, bestOverloads, isLvalue, mayBeObjectOf } from "./overloads.js";
export { type Pragma, pragmaMacros, pragmasIn, pragmasOfMacro } from "./pragmas.js";
export {
  isInKnownCallsOnly,
  isOwnOrigin,
  relocateUse,
  resolveReference,
  standardNamesOf,
} from "./resolve-reference.js";
export {
  type FileInUnit,
  inlineNamespacesOf,
  isSplitByUndecidedIf,
  sequenceOf,
  type Site,
  siteOf,
  toOffsetInUnit,
  TranslationUnit,
  type VisibleDeclaration,
} from "./translation-unit.js";
export { TranslationUnits } from "./translation-units.js";
export { declarationsIn, type Selection, usesIn, type UseSite } from "./uses.js";
