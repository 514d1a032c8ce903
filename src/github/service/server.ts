// The service's HTTP side: a few fixed paths.
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { Logger } from "./log.js";
import { type ServiceSettings, StartError } from "./settings.js";
import type { Reply } from "./webhook.js";

/** GitHub has given up long before. */
const REQUEST_TIMEOUT_MS = 30_000;
/** Longer than a load balancer's usual 60 s, so that it never sends on a connection that is just closing. */
const KEEP_ALIVE_MS = 65_000;
const CLOSE_GRACE_MS = 2000;

/** By method and path, as in `GET /healthz`. */
export type Routes = ReadonlyMap<string, (request: IncomingMessage) => Reply | Promise<Reply>>;

export async function listen(routes: Routes, { host, port }: ServiceSettings, log: Logger): Promise<Server> {
  const options = { requestTimeout: REQUEST_TIMEOUT_MS, keepAliveTimeout: KEEP_ALIVE_MS };
  const server = createServer(options, (request, response) => {
    void answer(routes, request, log).then(({ status, body, type = "text/plain; charset=utf-8" }) => {
      // The rest of a refused body is thrown away as it comes, since closing at once could lose the answer.
      request.resume();
      const connection = server.listening ? {} : { connection: "close" };
      response.writeHead(status, { "content-type": type, ...connection }).end(body.endsWith("\n") ? body : `${body}\n`);
    });
  });
  await bind(server, host, port);
  return server;
}

export async function bind(server: Server, host: string, port: number): Promise<void> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    throw new StartError(`Cannot listen on HOST and PORT: ${(cause as Error).message}.`, { cause });
  }
}

/** Lets the requests in flight finish. */
export async function close(server: Server): Promise<void> {
  const timer = setTimeout(() => server.closeAllConnections(), CLOSE_GRACE_MS);
  await once(server.close(), "close");
  clearTimeout(timer);
}

async function answer(routes: Routes, request: IncomingMessage, log: Logger): Promise<Reply> {
  const path = request.url?.replace(/(?<=.)\/?(\?.*)?$/, "");
  const route = routes.get(`${request.method === "HEAD" ? "GET" : request.method} ${path}`);
  try {
    return route ? await route(request) : { status: 404, body: "Not found." };
  } catch (err) {
    log.error({ err }, "could not answer a request");
    return { status: 500, body: "Internal error." };
  }
}
