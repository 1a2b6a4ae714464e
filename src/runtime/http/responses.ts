import type { Context } from "hono";

/** Makes `response` the answer, in place of any other, with the headers that middleware has set so far. */
export function answerWith(context: Context, response: Response): Response {
  // Hono would otherwise copy the headers of the earlier answer to this one.
  if (context.finalized) context.res = undefined;
  const { headers } = context.newResponse(null);
  const answer = changeHeaders(response, (own) => {
    for (const [name, value] of headers) {
      if (name === "set-cookie") own.append(name, value);
      else if (!own.has(name)) own.set(name, value);
    }
  });
  context.res = undefined;
  context.res = answer;
  return answer;
}

/** A response from `fetch` or `Response.redirect` refuses a change, so a copy of it takes one. */
export function changeHeaders(response: Response, change: (headers: Headers) => void): Response {
  try {
    change(response.headers);
    return response;
  } catch {
    const copy = new Response(response.body, response);
    change(copy.headers);
    return copy;
  }
}
