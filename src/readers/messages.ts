import { join } from "node:path";
import { getProperties } from "properties-file";
import { messageOf, UserError } from "../model/diagnostics.js";
import { listFiles } from "./files.js";
import { readText } from "./text.js";

/** Messages by key, for each locale. The locale `""` is the default bundle. */
export type Bundles = Record<string, Record<string, string>>;

const BUNDLE = /^messages(?:_([a-z]{2,3}(?:[_-][a-z\d]{2,8})*))?\.properties(?:\.hbs)?$/i;

export function readBundles(root: string, folder: string): Bundles {
  const bundles: Bundles = {};
  for (const name of listFiles(join(root, folder))) {
    const match = BUNDLE.exec(name);
    if (!match) continue;
    const file = `${folder}/${name}`;
    const text = readText(root, file);
    try {
      const [locale = ""] = Intl.getCanonicalLocales(match[1]?.replaceAll("_", "-"));
      bundles[locale] = getProperties(name.endsWith(".hbs") ? text.replace(/^\{\{.*/gm, "") : text);
    } catch (error) {
      const line = text.split("\n").findIndex((each) => /\\u(?![\da-f]{4})/i.test(each)) + 1;
      throw new UserError([{ location: { file, line: line || 1 }, message: messageOf(error) }]);
    }
  }
  return bundles;
}
