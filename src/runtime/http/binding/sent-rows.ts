import type { Domain } from "../../records/domain.js";
import type { Fields } from "../../records/state.js";
import { FormBinder } from "./bind-form.js";
import { isObject, JsonBinder } from "./bind-json.js";
import type { Form } from "./body.js";

/** One row as a form or JSON gives it. */
export interface SentRow {
  index: number;
  /** Undefined for a new row. */
  id: unknown;
  isRemoved: boolean;
  /** Whether it gives more than which row it is. */
  hasValues: boolean;
  version: unknown;
  bind(record: Domain): Promise<void>;
}

/** An input such as `lines[0].quantity`, or the `_lines[0].paid` that stands beside a checkbox. */
const ROW_INPUT = /^(_?)([^[\]]+)\[(\d{1,9})\]\.(.+)$/;
const NOT_VALUES = new Set(["id", "version", "_delete"]);

const givesValues = (names: string[]): boolean => names.some((name) => !NOT_VALUES.has(name));

/** In the order of the form, which need not be that of their numbers. Undefined if it has none. */
export function rowsInForm(form: Form, name: string): SentRow[] | undefined {
  const forms = new Map<number, Form>();
  for (const [key, values] of form) {
    const [, mark = "", collection, index, path = ""] = ROW_INPUT.exec(key) ?? [];
    if (collection !== name) continue;
    const inputs: Form = forms.get(Number(index)) ?? new Map();
    forms.set(Number(index), inputs.set(mark + path, values));
  }
  const pressed = form.get(`${name}._button`)?.at(-1);
  if (forms.size === 0 && !pressed && !form.has(`_${name}`)) return undefined;
  const rows = [...forms].map(([index, inputs]) => formRow(index, inputs));
  return typeof pressed === "string" ? afterButton(rows, pressed) : rows;
}

function formRow(index: number, inputs: Form): SentRow {
  const last = (name: string): unknown => inputs.get(name)?.at(-1) || undefined;
  return {
    index,
    id: last("id"),
    isRemoved: ["true", "on", "1"].includes(String(last("_delete"))),
    hasValues: givesValues([...inputs.keys()]),
    version: last("version"),
    bind: (record) => new FormBinder(record, inputs).bind(),
  };
}

/** Without JavaScript, a button sends the form back unsaved, with `add` or such as `up lines[2]`. */
function afterButton(rows: SentRow[], pressed: string): SentRow[] {
  if (pressed === "add")
    return [
      ...rows,
      formRow(
        rows.reduce((next, row) => Math.max(next, row.index + 1), 0),
        new Map(),
      ),
    ];
  const [, verb, number] = /^(up|down|drop) .*\[(\d+)\]$/.exec(pressed) ?? [];
  const from = rows.findIndex(({ index }) => index === Number(number));
  const row = rows[from];
  if (!row) return rows;
  const others = rows.toSpliced(from, 1);
  if (verb === "drop") return others;
  return others.toSpliced(verb === "up" ? Math.max(0, from - 1) : from + 1, 0, row);
}

/** Undefined unless it is a list of objects, with `_delete` true or false where it is given. */
export function rowsInJson(items: unknown, exact: unknown): SentRow[] | undefined {
  if (!Array.isArray(items) || !Array.isArray(exact) || !items.every(isRow)) return undefined;
  return items.map((item, index) => ({
    index,
    id: item.id ?? undefined,
    isRemoved: item["_delete"] === true,
    hasValues: givesValues(Object.keys(item)),
    version: item.version,
    bind: async (record) => new JsonBinder(record).bind(item, exact[index]),
  }));
}

function isRow(item: unknown): item is Fields {
  return isObject(item) && typeof (item["_delete"] ?? false) === "boolean";
}
