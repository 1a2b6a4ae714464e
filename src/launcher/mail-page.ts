import type { IncomingMessage, ServerResponse } from "node:http";
import Handlebars from "handlebars";
import { readText } from "../readers/text.js";
import type { Mailbox } from "../runtime/mail/addresses.js";
import type { Message } from "../runtime/mail/message.js";
import { readPreviews } from "../runtime/mail/previews.js";
import { BUILT_IN } from "../workspace/settings.js";

const LOOPBACK = /^(::1|(::ffff:)?127(\.\d+){3})$/;
const LOCAL_HOST = /^(([\w-]+\.)*localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/i;
const PROXY_HEADER = /^(forwarded|via|x-forwarded-.*|x-real-ip)$/;

/** No script runs, and no picture tells another site that a message was opened. The frame inherits this. */
const HEADERS = {
  "Content-Type": "text/html; charset=utf-8",
  "Content-Security-Policy":
    "default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'; form-action 'none'; frame-ancestors 'none'",
  "Cross-Origin-Opener-Policy": "same-origin",
  "Referrer-Policy": "no-referrer",
  "Cache-Control": "no-store",
};

/**
 * A message may hold the link that resets a password. A tunnel connects from this machine too, as
 * does a site whose name has been pointed at it, but their headers give them away.
 */
function isFromThisMachine({ socket, headers }: IncomingMessage): boolean {
  return (
    LOOPBACK.test(socket.remoteAddress ?? "") &&
    LOCAL_HOST.test(headers.host ?? "") &&
    !Object.keys(headers).some((name) => PROXY_HEADER.test(name))
  );
}

function written(mailboxes: Mailbox[]): string {
  return mailboxes.map(({ name, address }) => (name ? `${name} <${address}>` : address)).join(", ");
}

function detailsOf({ from, to, cc, bcc, replyTo, subject, html, text }: Message): object {
  const headers = Object.entries({ From: [from], To: to, Cc: cc, Bcc: bcc, "Reply to": replyTo })
    .filter(([, mailboxes]) => mailboxes.length > 0)
    .map(([name, mailboxes]) => ({ name, value: written(mailboxes) }));
  return { subject, headers, text, html: `<!doctype html><base target="_top">${html}` };
}

/** Shows the mail that development did not send: the newest message, or the one that `?id=` names. */
export function showMail(root: string, incoming: IncomingMessage, response: ServerResponse): void {
  if (!isFromThisMachine(incoming))
    return void response
      .writeHead(403, { "Content-Type": "text/plain; charset=utf-8" })
      .end("Mail is shown only on the machine that runs the app, at localhost.\n");
  const all = readPreviews(root);
  const asked = URL.parse(incoming.url ?? "", "http://localhost")?.searchParams.get("id");
  const shown = all.find(({ id }) => id === asked) ?? all[0];
  const messages = all.map(({ id, subject, to, date }) => ({
    id,
    subject,
    to: written(to),
    time: new Date(date).toLocaleString(),
    isShown: id === shown?.id,
  }));
  const render = Handlebars.compile(readText(BUILT_IN.folder, "cache/mail.html.hbs"));
  response.writeHead(200, HEADERS).end(render({ messages, shown: shown && detailsOf(shown) }));
}
