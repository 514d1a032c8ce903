import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

/** The folders of `src` that each folder may import. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  text: [],
  store: [],
  cpp: ["text"],
  sources: ["text", "store"],
  project: ["text", "cpp", "sources", "store"],
  rules: ["text", "cpp", "project"],
  config: ["text", "rules", "sources"],
  review: ["text", "cpp", "project", "rules", "config", "sources", "store"],
  report: ["text", "rules", "review", "config"],
  jobs: ["store"],
  github: ["text", "review", "report", "config", "sources", "store", "jobs"],
  cli: ["text", "rules", "review", "report", "config", "sources", "store", "jobs", "github"],
};

/** These folders compute. They reach neither the disk nor the network. */
const PURE = ["text", "cpp", "project", "rules", "config", "review", "report"];
const INPUT_OUTPUT = "^((node:)?(fs|child_process|net|https?)(/.*)?|probot|@octokit/.*|lmdb|bullmq|ioredis)$";

const layers = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const denied = Object.keys(MAY_IMPORT).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [{ regex: "/(tools|test)/", message: "The product does not depend on its tools or tests." }];
  if (denied.length > 0) {
    patterns.push({ regex: `^(\\.\\./)+(${denied.join("|")})/`, message: `src/${folder} may not know that layer.` });
  }
  if (PURE.includes(folder)) patterns.push({ regex: INPUT_OUTPUT, message: `src/${folder} does no input or output.` });
  return { files: [`src/${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
});

export default defineConfig(
  { ignores: ["dist", "coverage", "fixtures"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { "no-undef": "off" } },
  {
    files: ["src/**/*.ts", "tools/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  layers,
);
