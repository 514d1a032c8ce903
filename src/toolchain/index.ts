// The toolchain phase defines a configuration, and knows what each platform, compiler and standard library provides.
// It never looks at a repository.
export { type CMakePlatform, cmakePlatformOf, isCMakePlatformTest, isCMakePlatformVariable } from "./cmake-platform.js";
export { type CompilerDefaults, compilerDefaultsOf } from "./compiler-defaults.js";
export {
  compilesOnly,
  fromMsvcOption,
  INCLUDE_SEARCH_ORDER,
  mentionsIncludePathVariable,
  parseCompilerOption,
  splitPathOption,
  standardYear,
  takesSeparateValue,
  writesNoObject,
} from "./compiler-options.js";
export { type Configuration, configurationKey, DEFAULT_CONFIGURATION } from "./configuration.js";
export type { Framework } from "./frameworks/conventions.js";
export { definesFrameworkMacro } from "./frameworks/macros.js";
export { hasStableIncludes } from "./frameworks/releases.js";
export { isInstalledLibraryHeader } from "./installed-libraries.js";
export {
  type FrameworkHeader,
  frameworkHeader,
  type FrameworkName,
  frameworkName,
  frameworkNamesLost,
  type FrameworkSupply,
  frameworkSupply,
  looksLikeFrameworkName,
  mayBeFrameworkMember,
  standardHeadersBehind,
} from "./frameworks/lookup.js";
export {
  DEFAULT_LINK_OUTPUT,
  libraryImpliedBy,
  libraryNameOf,
  linksLibrary,
  linksPlugin,
  linksRelocatable,
  linksShared,
  passesLinkerInput,
  startsArchiveGroup,
  toleratedLinkErrors,
  wholeArchiveSetting,
} from "./linker-options.js";
export { kbuildArchitectureFolder, makePlatformOf, type MakePlatformVariable } from "./make-platform.js";
export type { Supply } from "./name-table.js";
export {
  ARDUINO_PLATFORM,
  MSVC_PLATFORM,
  platformOfCMakeProject,
  platformOfCompiler,
  platformOfPlatformIo,
} from "./platform-detection.js";
export { guessPlatform, guessSystemMacros, otherPlatformOf, platformDefining } from "./platform-names.js";
export { type Platform, toolchainOf } from "./platforms.js";
export { isImplementationMacro, isMisspeltCplusplus, predefinedMacro } from "./predefined.js";
export { qmakeScopeHolds } from "./qmake-platform.js";
export {
  ARRIVING_SUPPLIES,
  isIsoHeader,
  isMathsFunction,
  isStandardFunction,
  isStandardHeader,
  leavesStreamIncomplete,
  mayDefineMacro,
  namesDeclaredBy,
  namesLost,
  standardLines,
  standardMacroValue,
  standardName,
  standardTypedef,
  supplyOf,
  unqualifiedName,
} from "./standard-library.js";
export {
  isMathsBuiltin,
  isSystemLibrary,
  linksWithoutMaths,
  mayBeNewerLibcName,
  mayBeSystemSymbol,
} from "./system-libraries.js";
export {
  callsCompiler,
  isArchiver,
  isAssembler,
  isCompiler,
  isCompilerLauncher,
  isCxxDriver,
  isLinker,
  isMsvcDriver,
  mentionsCompiler,
} from "./tool-names.js";
