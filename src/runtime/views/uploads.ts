import { sizeLimits, type Rules } from "../../model/constraints/rules.js";
import { holdUpload, type HeldUpload } from "../http/binding/held-uploads.js";
import { Params } from "../http/params.js";
import { REQUEST } from "../http/request-context.js";
import { asRecord, type Bindable } from "../records/command.js";
import { entityOf } from "../records/entity.js";
import { isStored, stateOf, valueAt } from "../records/state.js";
import { fileNameOf } from "../support/uploads.js";
import { displayOf, formatSize } from "./display.js";
import { fieldOf } from "./forms.js";

export interface Upload {
  /** A file that was chosen and is not saved yet. `held` is absent if it cannot be kept. */
  chosen?: { label: string; held?: HeldUpload };
  /** The name or size of the stored file, if the form may remove it. */
  removable?: string;
  /** Whether the form that is being shown again asked for that. */
  isRemoved: boolean;
  /** Where the stored file is, if it is an image. */
  imageUrl?: string;
}

/** What a file input shows beside itself: the stored file, or one that waits to be saved. */
export function uploadOf(bindable: Bindable, path: string): Upload {
  const record = asRecord(bindable);
  const entity = entityOf(record);
  const member = entity.member(path);
  const field = fieldOf(record, path);
  const isUnread = !Object.hasOwn(record, path) && stateOf(record).sizes?.has(path);
  const value = isUnread ? undefined : valueAt(record, path);
  const name = fileNameOf(value);
  if (value instanceof Uint8Array && name !== undefined) {
    const { most } = sizeLimits(entity.rulesOf(member) as Rules);
    const canBeKept = field.errors.length === 0 && value.length <= most;
    const held = canBeKept ? holdUpload(field.name, value) : undefined;
    return { chosen: { label: `${name}, ${formatSize(value.length)}`, held }, isRemoved: false };
  }
  const request = REQUEST.find();
  const isRemoved = Boolean(request && new Params(request).list(`${field.name}.remove`).length);
  const { kind, text, href } = displayOf(record, path);
  return {
    removable: field.isRemovable ? text : undefined,
    isRemoved: isRemoved && isStored(record) && member.optional,
    imageUrl: kind === "image" && isStored(record) ? href : undefined,
  };
}
