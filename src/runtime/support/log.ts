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
function write(level: "info" | "warning" | "error", message: string, fields?: object): void {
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
  write("error", isStructured ? (stack.split("\n")[0] as string) : stack, { stack });
}

export const log = {
  info: (message: string, fields?: object): void => write("info", message, fields),
  warn: (message: string, fields?: object): void => write("warning", message, fields),
};
