import { Key } from "../support/context.js";
import type { Message } from "./message.js";

/** The name under which a mail's job is stored. */
export const MAIL_JOB = "sangreal:mail";

/** Where mail goes in tests. */
export const OUTBOX = new Key<Message[]>();
