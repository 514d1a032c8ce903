// The rules for imports in `src`. `npm run lint` checks them, and docs/architecture.md gives the reasons.

/** The folders from the top down. A folder may import those in later rows, and none in its own row or above. */
const LAYERS = [
  ["cli"],
  ["github"],
  ["report"],
  ["config"],
  ["review"],
  ["rules"],
  ["diagnose"],
  ["delta"],
  ["link"],
  ["sema"],
  ["preprocess"],
  ["buildsystem"],
  ["index"],
  ["toolchain"],
  ["syntax"],
  ["sources", "jobs"],
  ["store"],
  ["base"],
];

/** Other folders reach these through their `index.ts` alone. */
const PHASES = ["diagnose", "delta", "link", "sema", "preprocess", "buildsystem", "index", "toolchain", "syntax"];

/** Lower folders that a folder still may not import. */
const NEVER_KNOWS = {
  cli: PHASES,
  github: PHASES,
  buildsystem: ["syntax"],
  index: ["toolchain"],
  toolchain: ["sources", "jobs", "store"],
  syntax: ["sources", "jobs", "store"],
};

/** These folders compute. They reach neither the disk nor the network. */
const PURE = ["report", "config", "review", "rules", ...PHASES, "base"];

const RULE_FILE = "^src/rules/(guards|definitions|includes|impact|linking)/";

const inside = (folders) => `^src/(${folders.join("|")})/`;

const upward = LAYERS.flatMap((row, index) =>
  row.map((folder) => ({
    name: "upward-import",
    from: { path: inside([folder]) },
    to: { path: inside(LAYERS.slice(0, index + 1).flat()), pathNot: inside([folder]) },
  })),
);

const forbidden = [
  ...upward,
  { name: "import-cycle", from: {}, to: { circular: true } },
  { name: "rule-imports-rule", from: { path: "^src/rules/", pathNot: "/all-rules\\.ts$" }, to: { path: RULE_FILE } },
  {
    name: "bypasses-phase-interface",
    from: { path: "^src/([^/]+)/" },
    to: { path: inside(PHASES), pathNot: ["^src/$1/", "^src/[^/]+/index\\.ts$"] },
  },
  ...Object.entries(NEVER_KNOWS).map(([folder, others]) => ({
    name: "must-not-know",
    from: { path: inside([folder]) },
    to: { path: inside(others) },
  })),
  {
    name: "input-or-output",
    from: { path: inside(PURE) },
    to: {
      path: [
        "^(fs|child_process|net|https?)(/|$)",
        "node_modules/(probot|@octokit|lmdb|bullmq|ioredis)/",
        "^src/(jobs/|sources/(git|github)/|store/(?!cache\\.ts))",
      ],
    },
  },
  { name: "folder-has-no-layer", from: { path: "^src/", pathNot: inside(LAYERS.flat()) }, to: {} },
  { name: "folder-has-no-layer", from: {}, to: { path: "^src/", pathNot: inside(LAYERS.flat()) } },
  { name: "product-imports-tool-or-test", from: { path: "^src/" }, to: { path: "^(tools|test)/" } },
  { name: "unresolved-import", from: { path: "^src/" }, to: { couldNotResolve: true } },
];

export default {
  forbidden: forbidden.map((rule) => ({ ...rule, severity: "error" })),
  options: {
    // An `import type` is a dependency like any other.
    tsPreCompilationDeps: true,
    doNotFollow: { path: "node_modules" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
