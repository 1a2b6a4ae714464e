import type { Failure } from "../../model/constraints/checks.js";
import { constraintNamed } from "../../model/constraints/index.js";
import type { Member } from "../../model/types.js";
import { isText } from "../../model/value-types/index.js";
import {
  displayValue,
  entityLabel,
  keysFor,
  memberLabel,
  type ModelClass,
} from "../i18n/labels.js";
import { findMessage } from "../i18n/messages.js";

/** One way in which a record or command breaks its constraints. */
export interface FieldError {
  /** The property's path, such as `home.street`. */
  field: string;
  /** Grails' error code, such as `blank` or `size.toobig`. */
  code: string;
  /** In the visitor's language. */
  message: string;
}

const MAX_QUOTED_VALUE_LENGTH = 60;

/** The middle of Grails' key `default.<…>.message`, for failures that no constraint causes. */
const BINDING_KEYS: Record<string, string> = {
  typeMismatch: "type.mismatch",
  circular: "circular",
  notFound: "unknown.reference",
};

export function fieldError(
  entity: ModelClass,
  member: Member,
  value: unknown,
  { code, constraint, args }: Failure,
): FieldError {
  const { path } = member;
  const definition = constraintNamed(constraint);
  const defaultKey = definition?.messageKey ?? BINDING_KEYS[constraint];
  const type = member.kind === "value" ? member.type : member.kind;
  const unit = member.kind === "value" && isText(member) ? "text" : type;
  const show = (each: unknown): string =>
    member.kind === "value" && definition?.argument.holdsValues
      ? [each]
          .flat()
          .map((item) => displayValue(entity, member, item))
          .join(", ")
      : String(each);
  const keys = [
    ...keysFor(entity, `${path}.${constraint}.error`),
    ...keysFor(entity, `${path}.${code}`),
    ...keysFor(entity, path).map((key) => `${code}.${key}`),
    `${code}.${path}`,
    `${code}.${unit}`,
    code,
    `default.${defaultKey}.message.${unit}`,
    `default.${defaultKey}.message`,
  ];
  const labels = [memberLabel(entity, member), entityLabel(entity), quoted(member, value)];
  return { field: path, code, message: findMessage(keys, [...labels, ...args.map(show)]) ?? code };
}

function quoted(member: Member, value: unknown): string {
  if (member.constraints.password) return "•••";
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString();
  const text = typeof value === "object" || value === undefined ? "" : String(value);
  return text.length > MAX_QUOTED_VALUE_LENGTH
    ? `${text.slice(0, MAX_QUOTED_VALUE_LENGTH)}…`
    : text;
}
