import type mysql from "mysql2";
import { isoInstant } from "../exact-instant.js";

const narrowed = (whole: bigint): number | bigint =>
  Number.isSafeInteger(Number(whole)) ? Number(whole) : whole;

/** Values are read in the forms that SQLite gives. */
export const typeCast: mysql.TypeCast = (field, next) => {
  if (field.type === "GEOMETRY") return field.buffer();
  if (field.type === "BIT") {
    const bits = field.buffer();
    return bits && narrowed(BigInt(`0x0${bits.toString("hex")}`));
  }
  if (!["LONGLONG", "DATETIME", "TIMESTAMP", "DATE"].includes(field.type)) return next();
  const text = field.string();
  if (text === null || field.type === "LONGLONG") return text && narrowed(BigInt(text));
  // Old databases write a missing date as zeros.
  if (text.startsWith("0000-00-00")) return null;
  const [day = "", clock] = text.split(" ");
  return (clock && isoInstant(day, clock)) ?? text;
};
