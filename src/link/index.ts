// The link phase knows the symbols that each object defines and needs, and which objects form a program.
// It sees one side of a change only.
export { exportsOf, findDefinitions, nearestDefinitions, strongSymbolsIn } from "./definitions.js";
export type { Program } from "./program.js";
export { Programs } from "./programs.js";
export { declares, findReference } from "./references.js";
export {
  compareSymbols,
  hasOldInline,
  isSymbol,
  isVariableParsedAsFunction,
  type LinkSymbol,
  mayBeCommon,
  mayBeFunction,
  symbolOf,
} from "./symbols.js";
export { type SymbolUser, tableUsers } from "./virtual-tables.js";
