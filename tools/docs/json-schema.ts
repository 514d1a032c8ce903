import * as z from "zod/mini";
import { configSchema } from "../../src/config/schema.js";

export const SCHEMA_PATH = "schema/headerbot.schema.json";

/** Draft 7, which editors know best. An empty file is valid too. */
export const jsonSchema = (): object => ({
  title: "headerbot configuration",
  ...z.toJSONSchema(z.nullable(configSchema), { target: "draft-7" }),
});
