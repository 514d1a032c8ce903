import fs from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { load } from "js-yaml";
import { expect, test } from "vitest";
import { parseSettings } from "../../src/config/load.js";
import { jsonSchema } from "../../tools/docs/json-schema.js";
import { generatePages, ROOT, RULES_FOLDER } from "../../tools/docs/pages.js";

const pages = await generatePages();
const validate = new Ajv({ allowUnionTypes: true }).compile(jsonSchema());
const verdicts = (text) => [
  parseSettings(".headerbot.yml", Buffer.from(text)).problems.length === 0,
  validate(load(text)),
];

test("no generated page is stale or left over: `npm run docs` rewrites them", () => {
  const onDisk = (path) => fs.existsSync(join(ROOT, path)) && fs.readFileSync(join(ROOT, path), "utf8");
  const rulePages = fs.readdirSync(join(ROOT, RULES_FOLDER)).map((name) => `${RULES_FOLDER}/${name}`);
  const paths = new Set([...pages.keys(), ...rulePages]);
  expect([...paths].filter((path) => onDisk(path) !== pages.get(path))).toEqual([]);
});

test("the reference page's example is valid, for headerbot and for an editor", () => {
  const [, example] = /```yaml\n(.*?)```/s.exec(pages.get("docs/configuration.md"));
  expect(example).toContain("layers:");
  expect(verdicts(example)).toEqual([true, true]);
});

test.each([
  ["ignore:", true],
  ["rules: { layering: false, include-cost: { severity: off, budget: 1 } }", true],
  ["fail_on: sometimes", false],
  ["max_comments: 1.5", false],
  ["rules: { unused-inculde: off }", false],
  ["rules: { layering: { style: ifndef } }", false],
  ["defines: { A=1: true }", false],
  ["layers: [{ from: a }]", false],
])("headerbot and the JSON Schema agree on %j", (text, valid) => expect(verdicts(text)).toEqual([valid, valid]));
