import { realpathSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { PACKAGE_ROOT } from "../package-info.js";
import { findAppRoot, installedPackage } from "../workspace/app.js";

/** These are about the copy that was called, not the one that the app has. */
const NEVER_HANDED_OVER = ["create-app", "upgrade", "completion"];

/** Inside an app that has its own copy of Sangreal: the URL of that copy's command. */
export function appsOwnCommand(): string | undefined {
  const words = process.argv.slice(2).filter((word) => !/^(-|dev$|test$|prod$)/.test(word));
  const root = NEVER_HANDED_OVER.includes(words[0] ?? "") ? undefined : findAppRoot();
  const own = root && installedPackage(root, "sangreal");
  return own && own !== realpathSync(PACKAGE_ROOT)
    ? pathToFileURL(join(own, "bin/sangreal.js")).href
    : undefined;
}
