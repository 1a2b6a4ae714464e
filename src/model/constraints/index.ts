import type { ConstraintName } from "../types.js";
import type { Constraint } from "./constraint.js";
import { bindable, display, editable, nullable, validator, widget } from "./general.js";
import { maxSize, minSize, size } from "./sizes.js";
import { blank, creditCard, email, ignoreCase, matches, password, url } from "./text.js";
import { accept, fileName } from "./uploads.js";
import { inList, max, min, notEqual, range, scale, unique } from "./values.js";

/** Every constraint, in the order of hints, attributes and schema keywords. */
export const CONSTRAINTS: Record<ConstraintName, Constraint> = {
  blank,
  size,
  minSize,
  maxSize,
  min,
  max,
  range,
  inList,
  notEqual,
  email,
  url,
  creditCard,
  accept,
  fileName,
  password,
  matches,
  unique,
  ignoreCase,
  scale,
  nullable,
  validator,
  display,
  editable,
  bindable,
  widget,
};

export function isConstraintName(name: string): name is ConstraintName {
  return Object.hasOwn(CONSTRAINTS, name);
}

export const CONSTRAINT_NAMES = Object.keys(CONSTRAINTS).filter(isConstraintName);

export function constraintNamed(name: string): Constraint | undefined {
  return isConstraintName(name) ? CONSTRAINTS[name] : undefined;
}
