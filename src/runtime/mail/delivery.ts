import { currentSite } from "../http/site.js";
import { Job } from "../jobs/job.js";
import { queueJob } from "../jobs/queue.js";
import { JOBS } from "../jobs/registry.js";
import { log } from "../support/log.js";
import type { Message } from "./message.js";
import { MAIL_JOB, OUTBOX } from "./outbox.js";
import { keepPreview, PREVIEW_PATH } from "./previews.js";
import { developmentUrl, mailUrl } from "./settings.js";
import { sendBySmtp } from "./smtp.js";

interface Delivery {
  message: Message;
  recipients: string[];
}

export class DeliverMailJob extends Job<Delivery> {
  /** A message may hold a token. */
  static override secret = true;

  async perform({ message, recipients }: Delivery): Promise<void> {
    const { settings } = currentSite();
    if (settings.isDeployed) {
      // Each is tried again alone, so that the others get no second copy.
      for (const refused of await sendBySmtp(mailUrl(settings), message, recipients))
        await queueDelivery({ message, recipients: [refused] });
    } else if (settings.environment === "development") {
      keepPreview(settings.root, message);
      log.info(`A mail is shown, not sent: ${developmentUrl()}${PREVIEW_PATH}?id=${message.id}`);
    } else OUTBOX.find()?.push(message);
  }
}

/** As nobody, so that it is delivered even if the sender's account is gone by then. */
export async function queueDelivery(delivery: Delivery): Promise<void> {
  if (!JOBS.find()?.has(MAIL_JOB)) throw new Error("A mailer must be a class in app/mailers.");
  await queueJob(DeliverMailJob, delivery);
}
