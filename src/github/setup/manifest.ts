// app.yml, which lies at the package's root.
import { existsSync, readFileSync } from "node:fs";
import { load } from "js-yaml";
import { z } from "zod";

const manifestSchema = z.looseObject({
  name: z.string(),
  default_permissions: z.record(z.string(), z.enum(["read", "write"])),
  default_events: z.array(z.string()),
});

export type Manifest = z.infer<typeof manifestSchema>;

export function readManifest(): Manifest {
  // This module runs from the bundle in dist/, or from its source.
  const [bundled, fromSource] = [new URL("../app.yml", import.meta.url), new URL("../../../app.yml", import.meta.url)];
  return manifestSchema.parse(load(readFileSync(existsSync(bundled) ? bundled : fromSource, "utf8")));
}
