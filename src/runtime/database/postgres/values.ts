import pg from "pg";

const asWritten = (text: string): string => text;
const toInstant = (text: string): string =>
  new Date(`${text.replace(" ", "T").replace(/\+00$/, "")}Z`).toJSON();

/** By type id: values are read in the forms that SQLite gives. */
const PARSERS: Partial<Record<number, (text: string) => unknown>> = {
  16: (text) => Number(text === "t"),
  20: (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text)),
  114: asWritten,
  1082: asWritten,
  1114: toInstant,
  1184: toInstant,
  3802: asWritten,
};

export const types = {
  getTypeParser: (id: number) => PARSERS[id] ?? pg.types.getTypeParser(id),
} as pg.CustomTypesConfig;
