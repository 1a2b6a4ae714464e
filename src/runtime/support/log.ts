let isStructured = false;
/** The lines of one turn of the event loop are written together. */
let unwritten = "";

export function flushLog(): void {
  if (unwritten !== "") process.stdout.write(unwritten);
  unwritten = "";
}
process.once("exit", flushLog);

export function useLogFormat(format: "text" | "json"): void {
  isStructured = format === "json";
}

/** One line for each event. `fields` are for machines, so only the JSON format has them. */
export function log(level: "info" | "warning" | "error", message: string, fields?: object): void {
  if (isStructured) {
    if (unwritten === "") setImmediate(flushLog);
    unwritten += `${JSON.stringify({ time: new Date().toISOString(), level, message, ...fields })}\n`;
    if (level !== "info") flushLog();
  } else if (level === "info") console.log(message);
  else console.error(`${level}: ${message}`);
}

/** Only the stack: a driver's error also carries the statement, with its values. */
export function logFault(error: unknown): void {
  const stack = (error instanceof Error && error.stack) || String(error);
  log("error", isStructured ? (stack.split("\n")[0] as string) : stack, { stack });
}
