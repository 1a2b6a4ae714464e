import { UsageError } from "../model/diagnostics.js";
import { capitalize, isIdentifier, naturalName, propertyName } from "../model/names.js";
import type { ClassArgument } from "../readers/field-arguments.js";
import { modulePath } from "./identifiers.js";
import type { Plan } from "./plan.js";

/** What an app with a mailer has among its dependencies. */
export const MAIL_LIBRARIES = ["html-to-text", "nodemailer"];

const INHERITED = new Set([...Object.getOwnPropertyNames(Object.prototype), "send", "then"]);

function checkMethods(methods: string[]): void {
  const refuse = (method: string, cause: string): never => {
    throw new UsageError(
      `"${method}" cannot name a mail: ${cause}`,
      "For example: sangreal create-mailer Invoice sent overdue",
    );
  };
  for (const method of methods) {
    if (INHERITED.has(method)) refuse(method, "every mailer already has it");
    if (!isIdentifier(method) || !/^\p{L}/u.test(method)) refuse(method, "it is not a method name");
    if (methods.some((other) => other !== method && other.toLowerCase() === method.toLowerCase()))
      refuse(method, "another differs from it only in case");
  }
}

export function planMailer({ name: typed, folders }: ClassArgument, methods: string[]): Plan {
  checkMethods(methods);
  const name = typed.replace(/(?<=.)Mailer$/, "");
  const className = `${name}Mailer`;
  const path = ["app/mailers", ...folders, `${className}.ts`].join("/");
  const mails = [...new Set(methods.length > 0 ? methods : ["notify"])].map((method) => {
    const file = `app/views/${propertyName(className)}/${method}.tsx`;
    return {
      method,
      file,
      viewPath: modulePath(file),
      view: `${capitalize(method)}View`,
      subject: `${naturalName(name)} ${naturalName(method).toLowerCase()}`,
    };
  });
  const data = { name, className, path: modulePath(path), mails };
  const files = [
    { path, template: "artifacts/Mailer.ts", data },
    ...mails.map((mail) => ({
      path: mail.file,
      template: "artifacts/mail.tsx",
      data: { ...data, ...mail },
    })),
    { path: `test/unit/${className}.test.ts`, template: "artifacts/Mailer.test.ts", data },
  ];
  return {
    files: files.map((file) => ({ ...file, owner: className, generator: "create-mailer" })),
  };
}
