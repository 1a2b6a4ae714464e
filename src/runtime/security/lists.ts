/** Splits at the commas outside double quotes and, if asked, brackets. */
function pieces(text: string, hasBrackets: boolean): string[] {
  const found = [""];
  let [isQuoted, isBracketed] = [false, false];
  for (const letter of text) {
    if (letter === '"') isQuoted = !isQuoted;
    if (hasBrackets && !isQuoted && (letter === "[" || letter === "]"))
      isBracketed = letter === "[";
    if (letter === "," && !isQuoted && !isBracketed) found.push("");
    else found[found.length - 1] += letter;
  }
  if (isQuoted || isBracketed)
    throw new SyntaxError(`a ${isQuoted ? "quote" : "bracket"} is never closed`);
  return found.map((piece) => piece.trim()).filter(Boolean);
}

/** A list as `shiro.ini` writes one: quotes protect commas, and `""` inside them is a quote. */
export function parseList(text: string): string[] {
  return pieces(text, false).map((piece) =>
    piece.replace(/"((?:[^"]|"")*)"/g, (_, inner: string) => inner.replaceAll('""', '"')),
  );
}

/** A chain such as `authc, roles[admin, staff]`. */
export function parseChain(text: string): { name: string; args: string[] }[] {
  const chain = pieces(text, true).map((piece) => {
    const [, name, args = ""] = /^(\w+)\s*(?:\[(.*)\])?$/s.exec(piece) ?? [];
    if (!name) throw new SyntaxError(`"${piece}" is not a filter`);
    // As in Shiro, quotes around the whole of the arguments protect nothing.
    return { name, args: parseList(args.trim().replace(/^"([^"]*)"$/, "$1")) };
  });
  const twice = chain.find(
    ({ name }, index) => chain.findIndex((other) => other.name === name) < index,
  );
  if (twice || chain.length === 0)
    throw new SyntaxError(twice ? `${twice.name} is named twice` : "it names no filter");
  return chain;
}
