import { blankApp } from "./app.ts";

/** An app whose `/note/send` mails whatever its query says, as does a job and a script. */
export async function mailApp() {
  const app = blankApp();
  await app.ok("create-mailer Invoice sent overdue");
  app.write(
    "app/mailers/NoteMailer.tsx",
    `import { Mailer, type Mail } from "sangreal/mail";
import { url } from "sangreal/views";

async function NoteView({ text, path }: { text: string; path: string }) {
  await Promise.resolve();
  const link = url({ controller: "note", action: "send", query: { a: 1, b: 2 } });
  return (
    <>
      <h1>Grüße</h1>
      <p>{text}</p>
      <p>
        <a href={link}>{link}</a> <a href={path}>Home</a>
      </p>
    </>
  );
}

export class NoteMailer extends Mailer {
  note(mail: Omit<Mail<never>, "view" | "props">, text = ""): Promise<void> {
    return this.send({ ...mail, view: NoteView, props: { text, path: url("/") } });
  }

  markup(to: string, html: string): Promise<void> {
    const view = () => <div dangerouslySetInnerHTML={{ __html: html }} />;
    return this.send({ to, subject: html, view, props: {} });
  }
}
`,
  );
  app.write(
    "app/jobs/NoteJob.ts",
    `import { Job } from "sangreal/jobs";
import { NoteMailer } from "../mailers/NoteMailer.js";

export class NoteJob extends Job {
  perform(): Promise<void> {
    return new NoteMailer().note({ to: "job@example.com", subject: "From a job" });
  }
}
`,
  );
  app.write(
    "app/controllers/NoteController.ts",
    `import { Controller, httpContext } from "sangreal/web";
import { NoteJob } from "../jobs/NoteJob.js";
import { NoteMailer } from "../mailers/NoteMailer.js";

export class NoteController extends Controller {
  async send(): Promise<Response> {
    const { req } = httpContext();
    const { to = "ada@example.com", name = "", subject = "A note", text, html } = req.query();
    const mail = { to: { name, address: to }, bcc: req.queries("bcc"), subject };
    await (html ? new NoteMailer().markup(to, html) : new NoteMailer().note(mail, text));
    return this.text("queued");
  }

  async later(): Promise<Response> {
    await NoteJob.enqueue();
    return this.text("queued");
  }
}
`,
  );
  return app;
}
