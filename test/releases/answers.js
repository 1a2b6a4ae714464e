// Sends a release's requests to a running app, and keeps of each answer what must not change.

const HEADERS = [
  "allow",
  "content-disposition",
  "content-type",
  "location",
  "www-authenticate",
  "x-content-type-options",
  "x-stock-action",
];

/** Each request is `[who, "METHOD /path", { json } or { form }]`. They are sent in order, since some write. */
export async function answersOf(address, { requests, visitors, phrases }) {
  const answers = {};
  for (const [index, [who, line, body]] of requests.entries()) {
    const response = await send(address, line, visitors[who], body);
    answers[`${index + 1}. ${who}: ${line}`] = {
      status: response.status,
      headers: Object.fromEntries([...response.headers].filter(([name]) => HEADERS.includes(name))),
      cookies: response.headers
        .getSetCookie()
        .map((cookie) => cookie.split("=")[0])
        .sort(),
      ...(await contentOf(response, phrases)),
    };
  }
  return answers;
}

function send(address, line, credentials, { json, form } = {}) {
  const [method, path] = line.split(" ");
  const headers = { ...credentials, ...(json && { "content-type": "application/json" }) };
  const body = json ? JSON.stringify(json) : form && bodyOf(form);
  return fetch(address + path, { method, headers, redirect: "manual", ...(body && { body }) });
}

function bodyOf(form) {
  if (!Object.values(form).some((value) => value instanceof Blob)) return new URLSearchParams(form);
  const body = new FormData();
  for (const [name, value] of Object.entries(form)) body.set(name, value);
  return body;
}

async function contentOf(response, phrases) {
  const type = response.headers.get("content-type") ?? "";
  const bytes = Buffer.from(await response.arrayBuffer());
  if (type.includes("html")) return { page: pageOf(bytes.toString(), phrases) };
  if (response.url.endsWith("/openapi.json")) return { operations: operationsOf(bytes.toString()) };
  if (type.includes("json")) return { json: JSON.parse(bytes.toString()) };
  return { body: bytes.toString(type.startsWith("text/") ? "utf8" : "base64") };
}

function operationsOf(document) {
  return Object.entries(JSON.parse(document).paths).flatMap(([path, item]) =>
    ["get", "post", "put", "patch", "delete"]
      .filter((method) => item[method])
      .map((method) => `${method} ${path}`),
  );
}

/** What a person reads and can do on a page, whatever its markup. */
function pageOf(html, phrases) {
  const main = elements(html, "main")[0]?.inner ?? "";
  const text = textOf(html);
  const posted = elements(main, "form").filter(({ method }) => method === "post");
  return {
    reads: phrases.filter((phrase) => text.includes(phrase)),
    rows: elements(main, "tbody").flatMap(({ inner }) =>
      elements(inner, "tr").map((row) => pathsIn(row.inner).find((path) => /\/show\//.test(path))),
    ),
    links: pathsIn(main).filter((path) =>
      /\/(show|create|edit|confirmDelete|export|download)\b/.test(path),
    ),
    forms: Object.fromEntries(posted.map((form) => [pathOf(form.action), valuesOf(form.inner)])),
    invalid: controlsOf(main)
      .filter((control) => control["aria-invalid"] === "true")
      .map(({ name }) => name),
  };
}

function controlsOf(html) {
  const selected = ({ inner }) => elements(inner, "option").find((each) => "selected" in each);
  return [
    ...[...html.matchAll(/<input\b([^>]*)>/g)].map(([, attributes]) => attributesOf(attributes)),
    ...elements(html, "textarea").map((area) => ({
      ...area,
      value: decode(area.inner.replace(/^\n/, "")),
    })),
    ...elements(html, "select").map((select) => ({ ...select, value: selected(select)?.value })),
  ].filter(({ name }) => name && !name.startsWith("_"));
}

function valuesOf(form) {
  return Object.fromEntries(
    controlsOf(form)
      .filter((control) => control.type !== "radio" || "checked" in control)
      .map((control) => [
        control.name,
        control.type === "checkbox" ? "checked" in control : (control.value ?? ""),
      ]),
  );
}

function pathsIn(html) {
  const targets = [...html.matchAll(/ (?:href|action|formaction)="([^"]*)"/g)];
  return [...new Set(targets.map(([, target]) => pathOf(target)))];
}

/** For elements that do not hold another of their own name. */
function elements(html, name) {
  const found = html.matchAll(new RegExp(`<${name}\\b([^>]*)>([^]*?)</${name}>`, "g"));
  return [...found].map(([, attributes, inner]) => ({ ...attributesOf(attributes), inner }));
}

function attributesOf(text) {
  const pairs = [...text.matchAll(/([\w-]+)(?:="([^"]*)")?/g)];
  return Object.fromEntries(pairs.map(([, name, value = ""]) => [name, decode(value)]));
}

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };
const decode = (html) => html.replace(/&(amp|lt|gt|quot|#39);/g, (_, name) => ENTITIES[name]);
const textOf = (html) => decode(html.replace(/<[^>]*>/g, " ")).replace(/\s+/g, " ");
const pathOf = (target = "") => target.split(/[?#]/)[0];
