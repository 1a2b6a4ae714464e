import type { Hook } from "../../model/declarations.js";
import { CancelledError } from "./errors.js";
import type { DomainRecord } from "./record.js";
import { fieldsOf } from "./state.js";

const MAY_CANCEL: Hook[] = ["beforeInsert", "beforeUpdate", "beforeDelete"];

export async function runHook(record: DomainRecord, hook: Hook): Promise<void> {
  const method = fieldsOf(record)[hook];
  if (typeof method !== "function") return;
  const result: unknown = await method.call(record);
  if (result === false && MAY_CANCEL.includes(hook)) throw new CancelledError(record, hook);
}
