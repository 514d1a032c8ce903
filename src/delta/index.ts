// The delta phase works out what a change added, removed or switched, and which files could be affected.
// It knows no rule.
export type { Change, FileChange } from "./change.js";
export { commandsAlsoReading } from "./choose-commands.js";
export { describeChange, diffTrees } from "./describe-change.js";
export { findSuspects, wholeFileSuspect } from "./find-suspects.js";
export { type DroppedSource, droppedSources, lostSymbols } from "./lost-symbols.js";
export type { Project } from "./project.js";
export { findRemovedProvider, type RemovedProvider, resolveInBase } from "./removed-providers.js";
export { type CheckContext, covers, type Suspect, type SuspectFile, suspectFilesOf } from "./suspect.js";
