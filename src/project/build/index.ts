export { buildEditor } from "./edit/editor.js";
export { isBuildFile, readBuildSystems } from "./systems.js";
