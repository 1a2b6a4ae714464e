import { Key } from "./context.js";

export const LOG_LEVELS = ["debug", "info", "warning", "error"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export const LOG_SETTINGS = new Key<{ format: "text" | "json"; level: LogLevel }>();
export const REQUEST_ID = new Key<string>();

/** The process has one standard output. The lines of one turn of the event loop go to it together. */
let unwritten = "";

export function flushLog(): void {
  if (unwritten !== "") process.stdout.write(unwritten);
  unwritten = "";
}
process.once("exit", flushLog);

/** Only the stack: a driver's error also carries the statement, with its values. */
function stackOf(error: unknown): string {
  return (error instanceof Error && error.stack) || String(error);
}

function toJson(fields: object): string {
  try {
    return JSON.stringify(fields, (_, value: unknown) =>
      value instanceof Error ? stackOf(value) : typeof value === "bigint" ? String(value) : value,
    );
  } catch {
    // A log line must not fail its request, even if a field refers to itself.
    const plain = Object.entries(fields).filter(([, value]) => typeof value !== "object");
    return toJson(Object.fromEntries(plain));
  }
}

/** `text` is the whole line as a person reads it; `message` and `fields` are for machines. */
export function writeLog(level: LogLevel, message: string, fields: object, text = message): void {
  const settings = LOG_SETTINGS.find();
  if (LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(settings?.level ?? "info")) return;
  const requestId = REQUEST_ID.find();
  if (settings?.format === "json") {
    const own = { time: new Date().toISOString(), level, message, requestId };
    if (unwritten === "") setImmediate(flushLog);
    unwritten += `${toJson({ ...own, ...fields, ...own })}\n`;
    if (level === "warning" || level === "error") flushLog();
    return;
  }
  const line = requestId ? text.replace(/$/m, ` [${requestId}]`) : text;
  if (level === "info") console.log(line);
  else if (level === "debug") console.log(`debug: ${line}`);
  else console.error(`${level}: ${line}`);
}

/** Indented, so that a visitor's text in a message cannot pass for a line of its own. */
function loggerAt(level: LogLevel): (message: string, fields?: object) => void {
  return (message, fields) => {
    const text = fields ? `${message} ${toJson(fields)}` : message;
    writeLog(level, message, fields ?? {}, text.replace(/\r\n?|\n/g, "\n  "));
  };
}

/**
 * The app's logger: text in development, and JSON lines once deployed. A line written while a
 * request is being answered carries that request's id.
 *
 * @example
 * log.info("Invoice sent", { invoice: invoice.id });
 */
export const log = {
  /** Written only with `logging: { level: "debug" }`. */
  debug: loggerAt("debug"),
  /** Written at the default level. */
  info: loggerAt("info"),
  /** Written unless the level is `"error"`. */
  warn: loggerAt("warning"),
  /** An `Error` among the fields is written as its stack. */
  error: loggerAt("error"),
};

export function logFault(error: unknown): void {
  const stack = stackOf(error);
  writeLog("error", stack.replace(/\n.*/s, ""), { stack }, stack);
}
