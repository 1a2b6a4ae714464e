import type { ValueTypeName } from "../../model/types.js";
import { INVALID, parseText } from "../../model/value-types/index.js";
import type { RequestContext } from "./request-context.js";

/** What a request sent, by name: path variables first, then the body, then the query string. */
export class Params {
  constructor(private readonly request: RequestContext) {}

  /** The id in the path. */
  get id(): string | undefined {
    return this.request.variables.id;
  }

  /** The query string, to pass on to a link. */
  get query(): Record<string, string> {
    return Object.fromEntries(this.request.url.searchParams);
  }

  /** Every value sent under the name, as text. */
  list(name: string): string[] {
    const { variables, body, url } = this.request;
    const variable = Object.hasOwn(variables, name) ? variables[name] : undefined;
    if (variable !== undefined) return [variable];
    const json = body && "json" in body ? (Object(body.exact) as Record<string, unknown>) : {};
    const inJson = Object.hasOwn(json, name) ? [json[name]].flat() : undefined;
    const sent = body && "form" in body ? body.form.get(name) : inJson;
    return (
      sent?.filter((value) => typeof value !== "object").map(String) ??
      url.searchParams.getAll(name)
    );
  }

  /** The first value sent under the name. */
  text(name: string): string | undefined {
    return this.list(name)[0];
  }

  /** A 32-bit whole number; undefined if it is missing or not one. */
  int(name: string): number | undefined {
    return this.typed(name, "Int");
  }

  /** A number; undefined if it is missing or not one. */
  number(name: string): number | undefined {
    return this.typed(name, "number");
  }

  /** A boolean; undefined if it is missing or not one. */
  boolean(name: string): boolean | undefined {
    return this.typed(name, "boolean");
  }

  /** A date and time; undefined if it is missing or not one. */
  date(name: string): Date | undefined {
    return this.typed(name, "Date");
  }

  private typed<Value>(name: string, type: ValueTypeName): Value | undefined {
    const value = parseText(this.text(name) ?? "", { type, constraints: {} });
    return value === INVALID ? undefined : (value as Value);
  }
}
