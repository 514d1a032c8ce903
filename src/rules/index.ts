import { brokenIncluder } from "./broken-includer.js";
import { declarationMismatch } from "./declaration-mismatch.js";
import { definitionInHeader } from "./definition-in-header.js";
import { duplicateSymbol } from "./duplicate-symbol.js";
import { emptyParameterList } from "./empty-parameter-list.js";
import { externC } from "./extern-c.js";
import { forwardDeclare } from "./forward-declare.js";
import { guardBroken } from "./guard-broken.js";
import { guardCollision } from "./guard-collision.js";
import { guardMissing } from "./guard-missing.js";
import { guardReserved } from "./guard-reserved.js";
import { guardStyle } from "./guard-style.js";
import { includeCost } from "./include-cost.js";
import { includeCycle } from "./include-cycle.js";
import { includeDuplicate } from "./include-duplicate.js";
import { includeNotFound } from "./include-not-found.js";
import { includePath } from "./include-path.js";
import { includeSourceFile } from "./include-source-file.js";
import { incompleteType } from "./incomplete-type.js";
import { layering } from "./layering.js";
import { localDeclaration } from "./local-declaration.js";
import { macroOdr } from "./macro-odr.js";
import { missingInclude } from "./missing-include.js";
import { missingLibrary } from "./missing-library.js";
import { nameClash } from "./name-clash.js";
import { ownHeader } from "./own-header.js";
import { pragmaLeak } from "./pragma-leak.js";
import { redefinition } from "./redefinition.js";
import { sourceNotBuilt } from "./source-not-built.js";
import { staticInHeader } from "./static-in-header.js";
import { undeclaredName } from "./undeclared-name.js";
import { undefinedSymbol } from "./undefined-symbol.js";
import { unusedInclude } from "./unused-include.js";
import { usingNamespaceInHeader } from "./using-namespace-in-header.js";
import type { Rule } from "./rule.js";

/** In the order of the manual. */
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
