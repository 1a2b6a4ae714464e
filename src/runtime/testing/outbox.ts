import { addressesOf, type Message } from "../mail/message.js";
import { MAIL_JOB, OUTBOX } from "../mail/outbox.js";
import { runDueJobs } from "./jobs.js";

/** A mail as `outbox` gives it. The addresses are without their names. */
export interface SentMail {
  from: string;
  to: string[];
  cc: string[];
  bcc: string[];
  replyTo: string[];
  subject: string;
  html: string;
  text: string;
  /** Where the links of the HTML part lead, in order. */
  links: string[];
}

/** All that JSX escapes. */
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };

function linksIn(html: string): string[] {
  return [...html.matchAll(/<a\b[^>]* href="([^"]*)"/g)].map(([, href = ""]) =>
    href.replace(/&([#\w]+);/g, (entity, name: string) => ENTITIES[name] ?? entity),
  );
}

function toSentMail({ from, to, cc, bcc, replyTo, subject, html, text }: Message): SentMail {
  return {
    from: from.address,
    to: addressesOf(to),
    cc: addressesOf(cc),
    bcc: addressesOf(bcc),
    replyTo: addressesOf(replyTo),
    subject,
    html,
    text,
    links: linksIn(html),
  };
}

/**
 * Every mail of this test so far, the oldest first. It delivers those that are queued, and runs
 * no other job.
 *
 * @example
 * await new InvoiceMailer().sent(invoice);
 * expect(await outbox()).toMatchObject([{ to: ["ada@example.com"] }]);
 */
export async function outbox(): Promise<SentMail[]> {
  await runDueJobs({ name: MAIL_JOB });
  return (OUTBOX.find() ?? []).map(toSentMail);
}
