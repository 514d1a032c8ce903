import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const ENGINE = "src/{syntax,index,buildsystem,preprocess,sema,link,delta,diagnose,rules,review}/**";

const namesToolchain = {
  selector: "Literal[value=/^(linux|gcc|g\\+\\+|gnu|glibc|x86_64)$/i]",
  message: "Only src/toolchain knows Linux and GCC. Ask it about the configuration's platform.",
};

const decidesSeverity = {
  selector: "ImportSpecifier[imported.name=/^(severityOf|reportedSeverity|SEVERITIES)$/]",
  message: "A rule states its evidence, and src/diagnose decides the severity.",
};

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
  { files: [ENGINE], rules: { "no-restricted-syntax": ["error", namesToolchain] } },
  { files: ["src/rules/**"], rules: { "no-restricted-syntax": ["error", namesToolchain, decidesSeverity] } },
);
