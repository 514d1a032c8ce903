// The preprocess phase resolves includes, evaluates conditions and tracks macros. It never reads a declaration.
export { assumptionsFor } from "./assumptions.js";
export { anyCompiled } from "./branch-coverage.js";
export { CompileCommands } from "./compile-commands.js";
export { chainTo, type FileInstance, type Inclusion, isForcedInclude, lineOf, targetOf } from "./file-instance.js";
export { closureFrom, closureOf, type IncludeClosure, inclusionsIn, standardHeadersIn } from "./include-closure.js";
export { IncludeGraph } from "./include-graph.js";
export type { MacroEvent } from "./macro-events.js";
export { isStandIn } from "./namesakes.js";
export { Preprocessor } from "./preprocessor.js";
export { type Include, IncludeResolver, isAbsolute } from "./resolution.js";
export { PreprocessorTrace } from "./trace.js";
