import { isEmail } from "../../model/constraints/formats.js";
import { UserError } from "../../model/diagnostics.js";
import type { Settings } from "../support/settings.js";
import { oneLine, type Mailbox } from "./addresses.js";
import { smtpOptions } from "./smtp-url.js";

const EXAMPLES = {
  MAIL_URL: "smtps://user:password@smtp.example.com",
  APP_URL: "https://app.example.com",
  MAIL_FROM: "Billing <billing@example.com>",
};

function refuse(name: keyof typeof EXAMPLES, cause: string): never {
  throw new UserError(`${name} ${cause}`, `For example: ${name}="${EXAMPLES[name]}"`);
}

/** Where `run-app` listens, or else where it would. */
export function developmentUrl(): string {
  return process.env.SANGREAL_ADDRESS || `http://localhost:${process.env.PORT || 8080}`;
}

/** What goes before a path of the app: `APP_URL`, less the base path that every path has already. */
export function linkPrefix({ environment, isDeployed, basePath }: Settings): string {
  const local = environment === "test" ? "http://localhost" : developmentUrl();
  const written = process.env.APP_URL || (isDeployed ? "" : local);
  if (!written) refuse("APP_URL", `must be set in ${environment}, for the links in mail`);
  const url = URL.parse(written);
  if (!url || !/^https?:$/.test(url.protocol) || url.href !== url.origin + url.pathname)
    refuse("APP_URL", "must start with https:// or http://, and have no login or query");
  const path = url.pathname.replace(/\/+$/, "");
  return (
    url.origin + (path.endsWith(basePath) ? path.slice(0, path.length - basePath.length) : path)
  );
}

/** `MAIL_FROM`, or else `no-reply` at the domain of `APP_URL`. */
export function defaultSender(settings: Settings): Mailbox {
  const written = process.env.MAIL_FROM?.trim();
  if (written) {
    const [, name = "", address = written] = /^"?(.*?)"?\s*<([^<>]*)>$/.exec(written) ?? [];
    return isEmail(address)
      ? { name: oneLine(name), address }
      : refuse("MAIL_FROM", "is not one email address");
  }
  const name = oneLine(settings.name);
  const address = `no-reply@${new URL(linkPrefix(settings)).hostname.replace(/^www\./, "")}`;
  if (isEmail(address)) return { name, address };
  if (!settings.isDeployed) return { name, address: "no-reply@app.localhost" };
  return refuse("MAIL_FROM", "must be set, since APP_URL has no domain to send from");
}

export function mailUrl({ environment }: Settings): string {
  return process.env.MAIL_URL || refuse("MAIL_URL", `must be set in ${environment}, to send mail`);
}

/** Refuses settings with which no mail could be sent, and names all that are at fault. */
export function checkMailSettings(settings: Settings): void {
  const checks = [
    () => settings.isDeployed && smtpOptions(mailUrl(settings)),
    () => linkPrefix(settings) && defaultSender(settings),
  ];
  const faults = checks.flatMap((check) => {
    try {
      check();
      return [];
    } catch (error) {
      if (error instanceof UserError) return error.diagnostics;
      throw error;
    }
  });
  if (faults.length > 0) throw new UserError(faults);
}
