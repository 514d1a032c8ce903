// The toolchain phase defines a configuration, and knows what each platform, compiler and standard library provides.
// It never looks at a repository.
export { type Configuration, configurationKey, DEFAULT_CONFIGURATION } from "./configuration.js";
export type { Supply } from "./name-table.js";
export { otherPlatformOf, platformDefining, platformMeant } from "./platform-names.js";
export { type Platform, toolchainOf } from "./platforms.js";
export { isImplementationMacro, predefinedMacro } from "./predefined.js";
export {
  ARRIVING_SUPPLIES,
  isMathsFunction,
  isStandardFunction,
  isStandardHeader,
  lacksBody,
  mayDefineMacro,
  namesDeclaredBy,
  namesLost,
  standardLines,
  standardMacroValue,
  standardName,
  standardTypedef,
  supplyOf,
  wordOf,
} from "./standard-library.js";
export { isMathsBuiltin, isSystemLibrary, linksWithoutMaths, mayBeSystemSymbol } from "./system-libraries.js";
