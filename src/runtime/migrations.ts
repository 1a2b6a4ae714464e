export { schemaOf } from "./schema/migrator.js";
