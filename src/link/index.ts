// The link phase knows the symbols that each object defines and needs, and which objects form a program.
// It sees one side of a change only.
export { mayDeclareSymbol } from "./declaring-files.js";
export {
  type DefinitionSearch,
  externalDefinitionsOf,
  findDefinitions,
  nearestDefinitions,
  strongSymbolsIn,
} from "./definitions.js";
export type { Program } from "./program.js";
export { Programs } from "./programs.js";
export { findReference, isDeclarationOf } from "./references.js";
export {
  compareSymbols,
  isSymbol,
  isVariableParsedAsFunction,
  type LinkSymbol,
  mayBeCommon,
  mayBeFunction,
  symbolOf,
  usesGnu89Inline,
} from "./symbols.js";
export { type SymbolUser, vtableUsers } from "./virtual-tables.js";
