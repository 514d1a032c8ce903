// Holds routes and request bodies to GitHub's published OpenAPI description.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Ajv } from "ajv";
import formats from "ajv-formats";
import { Refusal } from "./request.js";

export interface Operation {
  readonly id: string;
  readonly bodySchema?: object;
}

interface Description {
  paths: Record<string, Record<string, DescribedOperation | undefined> | undefined>;
  components: { schemas: Record<string, unknown> };
}

interface DescribedOperation {
  operationId: string;
  requestBody?: { content: Record<string, { schema: object } | undefined> };
}

const PACKAGE = dirname(createRequire(import.meta.url).resolve("@octokit/openapi/package.json"));

/** By route. The description has 13 MB, so the part that we need is kept beside it. */
export function loadOperations(keys: readonly string[]): Record<string, Operation> {
  const hash = createHash("sha1")
    .update(readFileSync(join(PACKAGE, "package.json")))
    .update(keys.join());
  const file = join(PACKAGE, "../../.cache/standin", `operations-${hash.digest("hex")}.json`);
  if (!existsSync(file)) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.${process.pid}`, extract(keys));
    renameSync(`${file}.${process.pid}`, file);
  }
  return JSON.parse(readFileSync(file, "utf8")) as Record<string, Operation>;
}

const ajv = new Ajv({ strict: false, allErrors: true, validateSchema: false, logger: false });
formats.default(ajv);

export function validateBody({ bodySchema }: Operation, body: unknown): void {
  if (!bodySchema) return;
  const validate = ajv.compile(bodySchema);
  if (!validate(body ?? {}))
    throw new Refusal(422, `Invalid request.\n\n${ajv.errorsText(validate.errors, { dataVar: "" })}`);
}

function extract(keys: readonly string[]): string {
  const { paths, components } = JSON.parse(
    readFileSync(join(PACKAGE, "generated/api.github.com.json"), "utf8"),
  ) as Description;
  const operations = keys.map((key): [string, Operation] => {
    const [method, path] = key.split(" ") as [string, string];
    const operation = paths[path]?.[method.toLowerCase()];
    if (!operation) throw new Error(`GitHub documents no ${key}`);
    return [key, { id: operation.operationId, bodySchema: operation.requestBody?.content["application/json"]?.schema }];
  });
  return JSON.stringify(Object.fromEntries(operations), (_, value: { $ref?: string } | null) =>
    value?.$ref ? components.schemas[value.$ref.split("/").at(-1)!] : value,
  );
}
