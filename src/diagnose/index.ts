// The diagnose phase finds faults and their causes, compares the head with the base, and decides severity from
// evidence. The wording is left to the rules.
export { introducedBy } from "./compare-with-base.js";
export type { Diagnostic, RatedDiagnostic } from "./diagnostic.js";
export {
  type Evidence,
  type Failure,
  HARMLESS,
  HAZARD,
  POLICY,
  type Unknown,
  unknownsAmong,
  type Witness,
} from "./evidence.js";
export {
  type Finding,
  type Fix,
  type Place,
  reaches,
  type RelatedPlace,
  SEVERITIES,
  type Severity,
  type Side,
} from "./finding.js";
export { isNowFetched } from "./fetched-folders.js";
export { findMissingListings } from "./missing-listings.js";
export { isFromBrokenGuard, isFromMissingGuard, isOutsideGuard } from "./guard-faults.js";
export { editedHeaderInstances, editedHeaders, isDefinedBySource, isFragment, isRequestedByMacro } from "./headers.js";
export {
  editedInclusions,
  failsInEveryBuildSystem,
  includeFailure,
  type SuspectInclusion,
  suspectInclusions,
  usesNamesOf,
} from "./inclusions.js";
export { mentionsEntryPoint, siblingIn } from "./listed-siblings.js";
export { findsOutsideHeader, linksLibraryOf, workedInBase } from "./outside-headers.js";
export { findDuplicateByInclusion, findDuplicateFromHeader, findDuplicateInSource } from "./linking/duplicates.js";
export type { LinkFault } from "./linking/fault.js";
export { linkFaults } from "./linking/find-faults.js";
export { isDeclaredInHeader, mayBeLinked, suspectSymbols, unreachedDeclarations } from "./linking/suspect-symbols.js";
export { type Disagreement, mismatches } from "./mismatches.js";
export { isBrokenIncluder, isForwardDeclared, unattributedNameFaults } from "./names/causes.js";
export type { NameFault } from "./names/fault.js";
export { nameFaults } from "./names/find-faults.js";
export { type FlippedCondition, flippedConditions } from "./names/flipped-conditions.js";
export type { Provider } from "./names/providers.js";
export { type Redefinition, redefinitions } from "./redefinitions.js";
export { runRules } from "./run-rules.js";
export { isProven, mostSevere, mostSevereFirst, reportedSeverity } from "./severity.js";
export { compileWitness, configureWitness, failure } from "./witnesses.js";
