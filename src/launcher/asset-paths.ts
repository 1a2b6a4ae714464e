import { CACHE_FOLDER } from "../workspace/app.js";

export const ASSET_SOURCES = "app/assets";
/** Outside a package, this is served beside `public/`. */
export const BUILT_ASSETS = `${CACHE_FOLDER}/public`;
