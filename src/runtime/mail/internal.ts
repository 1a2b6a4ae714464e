// For `.sangreal/cache/application.ts` of an app that has a mailer. No other loads or bundles this.
import { DeliverMailJob } from "./delivery.js";
import { MAIL_JOB } from "./outbox.js";

export { checkMailSettings } from "./settings.js";

/** Added to the jobs that the app has itself. */
export const mailJobs = { [MAIL_JOB]: DeliverMailJob };
