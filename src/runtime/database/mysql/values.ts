import type mysql from "mysql2";

/** Values are read in the forms that SQLite gives. */
export const typeCast: mysql.TypeCast = (field, next) => {
  if (field.type === "BIT")
    return field.buffer()?.reduce((sum, byte) => sum * 256 + byte, 0) ?? null;
  if (!["LONGLONG", "DATETIME", "TIMESTAMP", "DATE"].includes(field.type)) return next();
  const text = field.string();
  if (text === null || field.type === "LONGLONG")
    return text && (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text));
  // Old databases write a missing date as zeros.
  if (text.startsWith("0000")) return null;
  return field.type === "DATE" ? text : new Date(`${text.replace(" ", "T")}Z`).toJSON();
};
