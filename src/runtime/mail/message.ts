import type { Mailbox } from "./addresses.js";

/** A rendered mail, as it waits in a job. */
export interface Message {
  version: 1;
  /** The same on each attempt, so that a mail program can tell a repeat. */
  id: string;
  date: string;
  from: Mailbox;
  to: Mailbox[];
  cc: Mailbox[];
  bcc: Mailbox[];
  replyTo: Mailbox[];
  subject: string;
  html: string;
  text: string;
}

export function addressesOf(mailboxes: Mailbox[]): string[] {
  return mailboxes.map(({ address }) => address);
}
