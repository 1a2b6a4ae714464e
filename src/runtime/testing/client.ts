import { afterThisTest, testApplication } from "./setup.js";

export type FormInput = Record<
  string,
  string | number | boolean | Uint8Array | readonly (string | number)[]
>;

export interface TestResponse {
  status: number;
  headers: Headers;
  /** The target of a redirect, or the address of a new record. */
  location: string | null;
  /** The body as sent. */
  body: string;
  bytes: Uint8Array;
  /** What a person would read on the page: no markup, and single spaces. */
  text: string;
  /** Every `href` and form `action` on the page. */
  links: string[];
  /** The names of the page's form controls, apart from the one of `submissionField`. */
  controls: string[];
  /** The flash message, or any other with the role `status` or `alert`. */
  notice: string | undefined;
  /** The parsed body of a JSON response. */
  json: Record<string, unknown>;
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };
const cookies = new Map<string, string>();

function unescapeHtml(html: string): string {
  return html.replace(/&(amp|lt|gt|quot|#39);/g, (_, name: string) => ENTITIES[name] ?? "");
}

function captured(html: string, pattern: RegExp): string[] {
  return [...html.matchAll(pattern)].map(([, text = ""]) => unescapeHtml(text));
}

function keepCookies({ headers }: Response): void {
  for (const header of headers.getSetCookie()) {
    const [, name = "", value] = /^([^=]+)=([^;]*)/.exec(header) ?? [];
    if (value) cookies.set(name, value);
    else cookies.delete(name);
  }
  afterThisTest(() => cookies.clear());
}

export async function currentCookies(): Promise<[name: string, value: string][]> {
  return [...cookies];
}

export async function requestFor(path: string, init: RequestInit = {}): Promise<Request> {
  const request = new Request(new URL(path, "http://localhost"), init);
  const pairs = (await currentCookies()).map((pair) => pair.join("="));
  if (pairs.length > 0) request.headers.set("cookie", pairs.join("; "));
  return request;
}

async function send(path: string, init?: RequestInit): Promise<TestResponse> {
  const request = await requestFor(path, init);
  const response = await (await testApplication()).fetch(request);
  keepCookies(response);
  const bytes = new Uint8Array(await response.arrayBuffer());
  const body = new TextDecoder().decode(bytes);
  const isJson = response.headers.get("content-type")?.includes("json");
  return {
    status: response.status,
    headers: response.headers,
    location: response.headers.get("location"),
    body,
    bytes,
    text: unescapeHtml(body.replace(/<head>.*<\/head>|<[^>]*>/gs, " "))
      .replace(/\s+/g, " ")
      .trim(),
    links: captured(body, / (?:href|action)="([^"]*)"/g),
    controls: captured(body, /<(?:input|select|textarea)\b[^>]* name="(?!_submission")([^"]*)"/g),
    notice: captured(body, / role="(?:status|alert)"[^>]*>([^<]+)/g)[0],
    json: isJson ? (JSON.parse(body) as TestResponse["json"]) : {},
  };
}

function toFormData(values: FormInput): FormData {
  const form = new FormData();
  for (const [name, value] of Object.entries(values)) {
    if (value instanceof Uint8Array)
      form.append(name, new Blob([value as Uint8Array<ArrayBuffer>]), "upload");
    else for (const item of [value].flat()) form.append(name, String(item));
  }
  return form;
}

/**
 * Sends requests to the application without a port, keeping cookies as a browser does.
 *
 * @example
 * const response = await client.get("/race");
 * expect(response.text).toContain("Turkey Trot");
 */
export const client = {
  send,

  /** Sends a GET. */
  get: (path: string): Promise<TestResponse> => send(path),

  /** Posts a form. */
  post: (path: string, values: FormInput = {}): Promise<TestResponse> =>
    send(path, { method: "POST", body: toFormData(values) }),

  /** Sends a body as JSON. */
  json: (method: string, path: string, body?: unknown): Promise<TestResponse> =>
    send(path, {
      method,
      body: JSON.stringify(body),
      headers: { "content-type": "application/json" },
    }),

  /** The page that a redirect leads to. */
  follow({ status, location }: TestResponse): Promise<TestResponse> {
    if (!location) throw new Error(`Expected a redirect, but the status was ${status}.`);
    return send(location);
  },
};
