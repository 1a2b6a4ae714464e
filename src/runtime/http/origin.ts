import type { IncomingMessage } from "node:http";
import type { Context } from "hono";
import type { Settings } from "../support/settings.js";

/** Each proxy appends to the list, so only the last few entries can be believed. */
function forwarded(context: Context, name: string, hops: number): string | undefined {
  const entries = hops > 0 ? context.req.header(`x-forwarded-${name}`)?.split(",") : undefined;
  return entries?.at(-Math.min(hops, entries.length))?.trim() || undefined;
}

/** The URL as the visitor has it. */
export function visitorsUrl(context: Context, { trustProxy }: Settings): URL {
  const url = new URL(context.req.url);
  const protocol = forwarded(context, "proto", Number(trustProxy));
  const host = forwarded(context, "host", Number(trustProxy));
  if (protocol === "https" || protocol === "http") url.protocol = protocol;
  if (host) Object.assign(url, { port: "", host });
  return url;
}

/** Some proxies add the port. A socket that takes both kinds gives an IPv4 address in IPv6's spelling. */
function bareAddress(written: string): string {
  return written
    .replace(/^\[(.*)\](:\d+)?$/, "$1")
    .replace(/^::ffff:(?=\d+\.)/i, "")
    .replace(/^([\d.]+):\d+$/, "$1");
}

/** The address at the other end of the connection, which no header can change. */
export function peerAddress(context: Context): string {
  const { incoming, peer } = (context.env ?? {}) as { incoming?: IncomingMessage; peer?: string };
  return bareAddress(peer ?? incoming?.socket.remoteAddress ?? "");
}

export function visitorsAddress(context: Context, { trustProxy }: Settings): string {
  return bareAddress(forwarded(context, "for", Number(trustProxy)) ?? peerAddress(context));
}
