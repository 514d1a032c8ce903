// GraphQL: each query is parsed, validated against GitHub's published schema, and run.
import { readFileSync } from "node:fs";
import * as graphql from "graphql";
import type { Reply, TokenCall } from "../http/request.js";
import { tokenRoute } from "../http/route.js";
import { mutations } from "./mutations.js";
import { TypedError } from "./nodes.js";
import { queries } from "./queries.js";

interface Query {
  query?: string;
  variables?: Record<string, unknown>;
  operationName?: string;
}

const SCHEMA_FILE = new URL("../../../node_modules/@octokit/graphql-schema/schema.graphql", import.meta.url);
let schema: graphql.GraphQLSchema | undefined;

export const graphqlRoute = tokenRoute("POST /graphql", answer);

/** For the request log: `graphql/` and the first root field. */
export function graphqlOperation(body: unknown): string {
  const document = parse(body as Query | undefined);
  const first = document instanceof Error ? undefined : graphql.getOperationAST(document)?.selectionSet.selections[0];
  return first?.kind === graphql.Kind.FIELD ? `graphql/${first.name.value}` : "graphql";
}

async function answer(call: TokenCall<Query | undefined>): Promise<Reply> {
  schema ??= graphql.buildSchema(readFileSync(SCHEMA_FILE, "utf8"), { assumeValid: true, noLocation: true });
  const document = parse(call.body);
  if (document instanceof Error) return reply(call, { errors: [document] });
  const errors = graphql.validate(schema, document);
  if (errors.length > 0) return reply(call, { errors });
  const { variables: variableValues, operationName } = call.body!;
  // Blobs of an imported repository are read with one git process, not one each.
  const ids = JSON.stringify(call.body).match(/\b[0-9a-f]{40}\b/g) ?? [];
  const rootValue = { ...queries(call, ids), ...mutations(call) };
  return reply(
    call,
    await graphql.execute({ schema, document, rootValue, variableValues, operationName, fieldResolver }),
  );
}

function parse(body: Query | undefined): graphql.DocumentNode | graphql.GraphQLError {
  try {
    return graphql.parse(String(body?.query), { noLocation: true });
  } catch (error) {
    return error as graphql.GraphQLError;
  }
}

/** A field that the stand-in lacks is an error, never a null that could pass for GitHub's answer. */
const fieldResolver: graphql.GraphQLFieldResolver<object, unknown> = (source, args, context, info) => {
  if (!(info.fieldName in source)) throw new Error(`The stand-in has no ${info.parentType.name}.${info.fieldName}`);
  return graphql.defaultFieldResolver(source, args, context, info);
};

function reply({ request }: TokenCall, { data, errors }: graphql.ExecutionResult): Reply {
  request.error = errors?.map(({ message }) => message).join("; ");
  const shown = errors?.map(({ message, path, originalError }) => ({
    type: originalError instanceof TypedError ? originalError.type : undefined,
    path,
    message,
  }));
  return { json: { data, errors: shown } };
}
