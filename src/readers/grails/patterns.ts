const CLASSES: Partial<Record<string, string>> = {
  Alpha: "a-zA-Z",
  Alnum: "a-zA-Z0-9",
  Digit: "0-9",
  Lower: "a-z",
  Upper: "A-Z",
  XDigit: "0-9a-fA-F",
  Space: String.raw`\s`,
  Blank: String.raw` \t`,
  Punct: "!-/:-@[-`{-~",
  Print: " -~",
  Graph: "!-~",
};

/** A Java pattern as JavaScript's; undefined where the two would differ. */
export function translatePattern(java: string): RegExp | undefined {
  const [, inline = "", body = ""] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(java) ?? [];
  let isInClass = false;
  let isSound = true;
  let needsUnicode = false;
  const source = body.replace(
    /\\p\{(\w+)\}|\\([^])|&&|[[\]]/g,
    (token, property?: string, escaped?: string) => {
      if (property && CLASSES[property])
        return isInClass ? CLASSES[property] : `[${CLASSES[property]}]`;
      if (property) return ((needsUnicode = true), token);
      if (escaped === undefined) {
        // Java has classes within classes, and their intersections.
        isSound &&= !(isInClass && token !== "]");
        if (token !== "&&") isInClass = token === "[";
        return token;
      }
      isSound &&= !/[QEGRXhHVP]/.test(escaped);
      if (/[AzZ]/.test(escaped)) return escaped === "A" ? "^" : "$";
      return /[a-z\d]/i.test(escaped) || (isInClass ? "\\]^-" : "\\^$.|?*+()[]{}").includes(escaped)
        ? token
        : escaped;
    },
  );
  try {
    return isSound ? new RegExp(source, inline + (needsUnicode ? "u" : "")) : undefined;
  } catch {
    return undefined;
  }
}
