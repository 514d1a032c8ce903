// The buildsystem phase reads build files into targets, compile commands and link lines. It never reads C or C++.
export { Builds } from "./builds.js";
export { commandIn, type CompileCommand } from "./compile-command.js";
export type { BuildSystem, Conditional, Link, Listing, Target } from "./model.js";
export { isBuildFile } from "./systems.js";
