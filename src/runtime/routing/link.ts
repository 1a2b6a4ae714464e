import type { Id } from "../records/record.js";

export type Query = Record<string, string | number | boolean | null | undefined>;

/** Where a link or a redirect leads: `{ controller: "race", action: "show", id: 1 }`. */
export interface Link {
  /** The current controller, if left out. */
  controller?: string;
  /** By default `index`, or `show` for a JSON route with an id. */
  action?: string;
  id?: Id;
  /** The JSON route instead of a page. */
  api?: boolean;
  /** A mapping in `config/routes.ts`, in place of a controller. */
  name?: string;
  /** Values for the variables of a mapping. Any that it has no place for go into the query string. */
  params?: Query;
  /** The query string. A null or undefined value is left out. */
  query?: Query;
}
