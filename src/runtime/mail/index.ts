export type { Address } from "./addresses.js";
export { Mailer, type Mail } from "./mailer.js";
export { absoluteUrl } from "./render.js";
