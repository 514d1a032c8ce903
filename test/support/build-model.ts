import { DEFAULT_CONFIGURATION } from "../../src/toolchain/configuration.js";
import { MAYBE, NO, YES } from "../../src/base/truth.js";
import { buildEditor } from "../../src/buildsystem/edit/editor.js";
import { readBuildSystems } from "../../src/buildsystem/systems.js";

const TRUTHS = { [YES]: "yes", [MAYBE]: "maybe", [NO]: "no" };

function inputOf(files, { options = {}, submodules = [] } = {}) {
  return {
    paths: Object.keys(files),
    submodules,
    configuration: { ...DEFAULT_CONFIGURATION, options: new Map(Object.entries(options)) },
    has: (path) => Object.hasOwn(files, path),
    read: (path) => files[path],
    prefetch() {},
  };
}

/** Empty files at these paths. */
export const empty = (paths) => Object.fromEntries(paths.split(" ").map((path) => [path, ""]));

export const systemsOf = (files, settings) => readBuildSystems(inputOf(files, settings));
export const systemOf = (files, settings) => systemsOf(files, settings)[0];
export const editorOf = (files) => buildEditor(inputOf(files));

export const targetOf = (system, name) => system.targets.find((target) => target.name === name);
export const flagsOf = (system, path) =>
  system.targets.flatMap(({ sources }) => sources).find((source) => source.path === path).flags;

function surest(pairs) {
  const sorted = pairs.toSorted(([, a], [, b]) => a - b);
  return Object.fromEntries(sorted.map(([name, active]) => [name, TRUTHS[active]]));
}

/** Each listed source, and whether the default build compiles it. */
export const listed = ({ listings }) => surest(listings.map(({ source, active }) => [source, active]));
export const linked = ({ links }) => surest(links.map(({ name, active }) => [name, active]));

/** Each target's kind, and the sources that it surely has. */
export const programs = ({ targets }) =>
  Object.fromEntries(
    targets.map(({ name, kind, sources }) => [
      name,
      [kind, ...sources.flatMap(({ path, active }) => (active === YES ? path : [])).sort()].join(" "),
    ]),
  );
