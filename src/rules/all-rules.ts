import { definitionInHeader } from "./definitions/definition-in-header.js";
import { macroOdr } from "./definitions/macro-odr.js";
import { pragmaLeak } from "./definitions/pragma-leak.js";
import { redefinition } from "./definitions/redefinition.js";
import { staticInHeader } from "./definitions/static-in-header.js";
import { usingNamespaceInHeader } from "./definitions/using-namespace-in-header.js";
import { guardBroken } from "./guards/guard-broken.js";
import { guardCollision } from "./guards/guard-collision.js";
import { guardMissing } from "./guards/guard-missing.js";
import { guardReserved } from "./guards/guard-reserved.js";
import { guardStyle } from "./guards/guard-style.js";
import { brokenIncluder } from "./impact/broken-includer.js";
import { includeCost } from "./impact/include-cost.js";
import { layering } from "./impact/layering.js";
import { nameClash } from "./impact/name-clash.js";
import { forwardDeclare } from "./includes/forward-declare.js";
import { includeCycle } from "./includes/include-cycle.js";
import { includeDuplicate } from "./includes/include-duplicate.js";
import { includeNotFound } from "./includes/include-not-found.js";
import { includePath } from "./includes/include-path.js";
import { includeSourceFile } from "./includes/include-source-file.js";
import { incompleteType } from "./includes/incomplete-type.js";
import { missingInclude } from "./includes/missing-include.js";
import { unusedInclude } from "./includes/unused-include.js";
import { declarationMismatch } from "./linking/declaration-mismatch.js";
import { duplicateSymbol } from "./linking/duplicate-symbol.js";
import { emptyParameterList } from "./linking/empty-parameter-list.js";
import { externC } from "./linking/extern-c.js";
import { localDeclaration } from "./linking/local-declaration.js";
import { missingLibrary } from "./linking/missing-library.js";
import { ownHeader } from "./linking/own-header.js";
import { sourceNotBuilt } from "./linking/source-not-built.js";
import { undeclaredName } from "./linking/undeclared-name.js";
import { undefinedSymbol } from "./linking/undefined-symbol.js";
import type { Rule } from "./rule.js";

/** Every rule, in the order in which the manual lists them. */
export const RULES: readonly Rule[] = [
  guardMissing,
  guardBroken,
  guardCollision,
  guardReserved,
  guardStyle,
  definitionInHeader,
  staticInHeader,
  usingNamespaceInHeader,
  pragmaLeak,
  macroOdr,
  redefinition,
  includeSourceFile,
  includeNotFound,
  includePath,
  includeDuplicate,
  includeCycle,
  missingInclude,
  incompleteType,
  unusedInclude,
  forwardDeclare,
  brokenIncluder,
  nameClash,
  includeCost,
  layering,
  externC,
  declarationMismatch,
  undefinedSymbol,
  duplicateSymbol,
  sourceNotBuilt,
  missingLibrary,
  undeclaredName,
  ownHeader,
  localDeclaration,
  emptyParameterList,
];
