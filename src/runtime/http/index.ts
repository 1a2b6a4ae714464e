export { Controller } from "./controller.js";
export { historyOf, type HistoryEntry } from "./history.js";
export { HttpError } from "./http-error.js";
export { httpContext } from "./request-context.js";
export { url } from "./links.js";
export type { ErrorProps, Routes } from "../routing/routes.js";
export { Interceptor, type Match } from "./interceptor.js";
export { applyToSelection, type SelectionProps } from "./lists/apply-to-selection.js";
export { listUrl } from "./lists/last-list.js";
