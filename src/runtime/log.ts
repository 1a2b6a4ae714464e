let isStructured = false;

export function useLogFormat(format: "text" | "json"): void {
  isStructured = format === "json";
}

/** One line for each event. `fields` are for machines, so only the JSON format has them. */
export function log(level: "info" | "warning" | "error", message: string, fields?: object): void {
  if (isStructured)
    process.stdout.write(`${JSON.stringify({ time: new Date(), level, message, ...fields })}\n`);
  else if (level === "info") console.log(message);
  else console.error(`${level}: ${message}`);
}

/** Only the stack: a driver's error also carries the statement, with its values. */
export function logFault(error: unknown): void {
  const stack = (error instanceof Error && error.stack) || String(error);
  log("error", isStructured ? (stack.split("\n")[0] as string) : stack, { stack });
}
