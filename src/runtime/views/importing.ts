import { MAX_FILE_MIB, MAX_ROWS } from "../http/importing/limits.js";
import { CHOICES } from "../http/importing/report.js";
import { sentFile } from "../http/importing/request.js";
import { Params } from "../http/params.js";
import { currentRequest } from "../http/request-context.js";
import { findMessage, t } from "../i18n/messages.js";

const CODE_PAGES = [
  ...[1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257].map((page) => `windows-${page}`),
  "macintosh",
  "cp850",
  "shift_jis",
  "gbk",
  "big5",
  "euc-kr",
];

export interface ImportFormInfo {
  hint: string;
  /** The file that was sent, as Base64, so that the next step needs no second upload. */
  content?: string;
  /** The ways to settle what a file leaves open, each with what was chosen. */
  settings: {
    name: string;
    label: string;
    value: string;
    options: { value: string; label: string }[];
  }[];
}

/** What the form for a CSV file shows in this request. */
export function importFormOf(): ImportFormInfo {
  const request = currentRequest();
  const params = new Params(request);
  return {
    hint: t("import.hint", MAX_FILE_MIB, MAX_ROWS),
    content: sentFile(request)?.toString("base64"),
    settings: Object.entries({ ...CHOICES, encoding: CODE_PAGES }).map(([name, values]) => ({
      name,
      label: t(`import.${name}`),
      value: params.text(name) ?? "",
      options: [
        ...(name === "unknownColumns" ? [] : [{ value: "", label: t("import.detect") }]),
        ...values.map((value) => ({
          value,
          label: findMessage([`import.${name}.${value}`]) ?? value,
        })),
      ],
    })),
  };
}
