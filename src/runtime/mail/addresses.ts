import { isEmail } from "../../model/constraints/formats.js";

/** One mailbox: `"ada@example.com"`, or `{ name: "Ada", address: "ada@example.com" }`. */
export type Address = string | { name: string; address: string };

export interface Mailbox {
  name: string;
  address: string;
}

/** A header is one line, whatever a user typed. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();
}

/** A text is never parsed as a list, so that it cannot name a second recipient. */
export function toMailbox(field: string, given: Address): Mailbox {
  const { name = "", address } = given instanceof Object ? given : { address: given };
  if (typeof address === "string" && isEmail(address)) return { name: oneLine(name), address };
  const shown = JSON.stringify(String(address).slice(0, 100));
  throw new Error(`The "${field}" of a mail has ${shown}, which is not one email address.`);
}

export function toMailboxes(field: string, given: Address | readonly Address[] = []): Mailbox[] {
  return [given].flat().map((each) => toMailbox(field, each));
}
