/** A page's time and text. Any status but 200 is an error, so that a quick refusal cannot count. */
export async function timedPage({ origin, headers }, path) {
  const started = performance.now();
  const response = await fetch(origin + path, { headers, redirect: "manual" });
  const text = await response.text();
  const ms = performance.now() - started;
  if (response.status !== 200) throw new Error(`${path} gave ${response.status}:\n${text}`);
  return { ms, text };
}

/** Reads the ids from the rows' checkboxes, in Sangreal's list or Django's. */
export function checkIds(page, expected, path) {
  const boxes = page.matchAll(/name="(?:ids|_selected_action)" value="(\d+)"/g);
  const shown = Array.from(boxes, ([, id]) => id);
  if (shown.join() !== expected.join())
    throw new Error(`${path} shows the rows [${shown}] in place of [${expected}]`);
}
