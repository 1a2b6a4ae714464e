import { parseExpression, type Expression } from "../../groovy/expressions.js";
import { is, statementsIn, type Statement } from "../../groovy/tokens.js";

import { Translator } from "./translator.js";
import { refuse, Untranslatable, type Scope } from "./values.js";

/** A body that comes to one expression: that alone, or `if`s that return before it. */
function expressionOf([first, ...rest]: Statement[], depth = 0): Expression {
  if (!first) return { kind: "literal", value: null };
  const [word, test, ...others] = first.tokens;
  if (!is(word, "if") || depth > 4)
    return rest.length === 0
      ? parseExpression(first.tokens.slice(Number(is(word, "return"))))
      : refuse();
  const split = others.findIndex((token) => is(token, "else"));
  const [yes = [], no] = (
    split < 0 ? [others] : [others.slice(0, split), others.slice(split + 1)]
  ).map((tokens) => (is(tokens[0], "{") ? statementsIn(tokens[0]?.children ?? []) : [{ tokens }]));
  if (rest.length > 0 && (no || !is(yes[0]?.tokens[0], "return"))) refuse();
  return {
    kind: "ternary",
    test: parseExpression(test?.children ?? []),
    yes: expressionOf(yes, depth + 1),
    no: expressionOf(no ?? rest, depth + 1),
  };
}

function attempt(work: () => string): string | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}

export function translateVerdict(body: Statement[], scope: Scope): string | undefined {
  return attempt(() =>
    new Translator(scope)
      .verdict(expressionOf(body))
      .replace(/(^|[(|&] ?)!!(?=[\w.?]+ (\?|&&) )/g, "$1"),
  );
}

export function translateLabel(body: Statement[], scope: Scope): string | undefined {
  return attempt(() => new Translator(scope).label(expressionOf(body)));
}
