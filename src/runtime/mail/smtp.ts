import { messageOf } from "../../model/diagnostics.js";
import type { Message } from "./message.js";
import { smtpOptions } from "./smtp-url.js";

const TIMEOUTS = { connectionTimeout: 15_000, greetingTimeout: 15_000, socketTimeout: 60_000 };

/** Only the codes of a server's answer: its words may quote the message, as a spam filter's do. */
function reasonFor(error: unknown): string {
  const { response, command = "" } = error as { response?: string; command?: string };
  if (!response) return messageOf(error);
  const [codes = "unreadably"] = /^\d{3}([ -]\d\.\d+\.\d+)?/.exec(response) ?? [];
  return `the server answered ${codes} to ${command}`;
}

/** Gives the recipients that the server refused, if it took the message for any other. */
export async function sendBySmtp(
  url: string,
  message: Message,
  recipients: string[],
): Promise<string[]> {
  const { createTransport } = await import("nodemailer");
  const transport = createTransport({ ...smtpOptions(url), ...TIMEOUTS });
  const { id, date, from, to, cc, replyTo, subject, html, text } = message;
  const outcome = await transport
    .sendMail({
      envelope: { from: from.address, to: recipients },
      messageId: `<${id}@${from.address.split("@")[1]}>`,
      date: new Date(date),
      from,
      to,
      cc,
      replyTo,
      subject,
      html,
      text,
    })
    .catch(reasonFor);
  transport.close();
  if (typeof outcome === "string") throw new Error(`The mail was not sent: ${outcome}`);
  return outcome.rejected;
}
