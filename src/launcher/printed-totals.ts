import { join } from "node:path";
import { listFiles } from "../readers/files.js";
import { readText } from "../readers/text.js";

/** Not a property's name in quotes, and not a test for an empty page. */
const USES_TOTAL = /(?<!["'`])\btotal\b(?!\s*(===|!==|>) 0)/;

/**
 * Whether a view may print a page's total without asking if it is capped, as those of 0.1 do. A
 * dynamic scaffold is never reviewed, so in doubt it counts in full.
 */
function printsTotal(text: string): boolean {
  return /\bpage\b/i.test(text) && USES_TOTAL.test(text) && !text.includes("isCapped");
}

/** Looks at the app's components, at a controller's own views, and at the app's copies of templates. */
export function viewsPrintTotal(root: string, controller: string): boolean {
  return ["app/views/components", `app/views/${controller}`, "templates"].some((folder) =>
    listFiles(join(root, folder))
      .filter((file) => /\.tsx(\.hbs)?$/.test(file))
      .some((file) => printsTotal(readText(root, `${folder}/${file}`))),
  );
}
