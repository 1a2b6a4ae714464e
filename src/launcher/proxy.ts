import { request, type IncomingMessage, type ServerResponse } from "node:http";
import { finished } from "node:stream/promises";

/** How long a client that has its answer may go on sending. */
const MAX_LINGER_MS = 5000;

/** `Connection` is about one hop, and must not make the other close. */
function withoutConnection(rawHeaders: string[]): string[] {
  return rawHeaders.filter(
    (_, index) => !/^connection$/i.test(rawHeaders[index - (index % 2)] ?? ""),
  );
}

/** Closing on a client that is still sending would reset the connection, and lose it the answer. */
async function discardRest(incoming: IncomingMessage): Promise<void> {
  const signal = AbortSignal.timeout(MAX_LINGER_MS);
  await finished(incoming.resume(), { signal }).catch(() => undefined);
}

/** Passes a request on to the app, which may answer before it has read the body. `onNotFound` answers in place of its 404. */
export function forward(
  incoming: IncomingMessage,
  response: ServerResponse,
  { address, peerHeader }: { address: string; peerHeader: string },
  onNoAnswer: () => void,
  onNotFound?: () => void,
): void {
  const { hostname, port } = new URL(address);
  const { method, url: path } = incoming;
  const headers = [
    ...withoutConnection(incoming.rawHeaders),
    peerHeader,
    incoming.socket.remoteAddress ?? "",
  ];
  const outgoing = request({ hostname, port, method, path, headers }, (answer) => {
    if (onNotFound && answer.statusCode === 404) {
      answer.resume();
      return onNotFound();
    }
    response.writeHead(answer.statusCode ?? 500, withoutConnection(answer.rawHeaders));
    answer.on("error", () => response.destroy()).pipe(response, { end: false });
    answer.on("end", async () => {
      if (!outgoing.writableEnded) {
        incoming.unpipe(outgoing);
        outgoing.destroy();
        await discardRest(incoming);
      }
      response.end();
    });
  });
  outgoing.on("error", () => response.headersSent || onNoAnswer());
  response.on("close", () => response.writableFinished || outgoing.destroy());
  incoming.pipe(outgoing);
}
