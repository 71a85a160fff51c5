// Saves a file from the API. A plain link could not send the key.

import { h } from "../ui/dom.js";
import { once, request } from "./api.js";

const KEEP_MILLISECONDS = 60_000;

/**
 * Save the answer of `url` under its own name, or else `name`. Gives the service's notes on it.
 * With a `body`, that is posted as JSON.
 */
export function download(url, name, body) {
  const headers = { "Content-Type": "application/json" };
  const options = body && { method: "POST", headers, body: JSON.stringify(body) };
  return once(async () => {
    const response = await request(url, options);
    const given = response.headers.get("Content-Disposition")?.match(/filename="([^"]+)"/)?.[1];
    const href = URL.createObjectURL(await response.blob());
    h("a", { href, download: given ?? name }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
    return JSON.parse(response.headers.get("Omloop-Notes") ?? "[]");
  });
}
