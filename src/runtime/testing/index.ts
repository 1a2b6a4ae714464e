export { dayFromToday, daysFromNow } from "../../model/value-types/temporal.js";
export { client } from "./client.js";
export { cycle, defineFixture, firstValid, ifNeeded } from "./fixture.js";
export { runJobs } from "./jobs.js";
export { outbox, type SentMail } from "./outbox.js";
export { errorsOn, formValues, jsonValues, stubScope, stubValidator } from "./records.js";
export { renderView } from "./views.js";
export { actAs } from "./visitor.js";
