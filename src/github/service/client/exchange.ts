// One HTTP request and its answer, which arrives whole or not at all.
//
// Octokit reads a body that was cut as a success with no data, so the body is read here, before it can.

export interface Answer {
  readonly response: Response;
  /** Absent for a download, which is streamed. */
  readonly text?: string;
}

/** GitHub builds an archive before it sends the first byte. */
const DOWNLOAD_PATIENCE = 4;

/** Rejects when the connection is silent for `silenceMs`, however long the whole answer takes. */
export async function exchange(url: string, init: RequestInit, silenceMs: number): Promise<Answer> {
  const isDownload = /\/repos\/[^/]+\/[^/]+\/tarball(\/|$)/.test(url);
  const limitMs = isDownload ? silenceMs * DOWNLOAD_PATIENCE : silenceMs;
  const controller = new AbortController();
  const abort = (): void => controller.abort(init.signal?.reason);
  const timer = setTimeout(() => controller.abort(new Error(`GitHub was silent for ${limitMs / 1000} s`)), limitMs);
  const finish = (): void => {
    clearTimeout(timer);
    init.signal?.removeEventListener("abort", abort);
  };
  init.signal?.addEventListener("abort", abort);

  try {
    init.signal?.throwIfAborted();
    const response = await fetch(url, { ...init, signal: controller.signal });
    if (!response.body) {
      finish();
      return { response, text: "" };
    }
    const body = watched(response.body, timer, finish);
    if (isDownload && response.ok) return { response: withBody(response, body) };

    const bytes = Buffer.from(await new Response(body).arrayBuffer().catch(cutShort));
    const text = bytes.toString();
    // A proxy may end a cut answer cleanly.
    if (response.ok && response.headers.get("content-type")?.startsWith("application/json") && !isJson(text)) {
      cutShort();
    }
    return { response: withBody(response, bytes), text };
  } catch (error) {
    finish();
    throw controller.signal.aborted ? controller.signal.reason : error;
  }
}

function watched(body: ReadableStream<Uint8Array>, timer: NodeJS.Timeout, finish: () => void): ReadableStream {
  const reader = body.getReader();
  return new ReadableStream({
    async pull(controller) {
      try {
        const { done, value } = await reader.read();
        if (!done) {
          timer.refresh();
          return controller.enqueue(value);
        }
        controller.close();
      } catch (error) {
        controller.error(error);
      }
      finish();
    },
    cancel(reason) {
      finish();
      return reader.cancel(reason);
    },
  });
}

function withBody({ status, statusText, headers, url }: Response, body: ReadableStream | Buffer): Response {
  return Object.defineProperty(new Response(body, { status, statusText, headers }), "url", { value: url });
}

function cutShort(): never {
  throw new Error("GitHub's answer was cut short");
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
