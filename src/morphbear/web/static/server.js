// Requests to the server, and helpers that keep outdated or excess requests from being sent.

import { renewToken, token } from "./token.js";

export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const UNREACHABLE = 0;
export const CONFLICT = 409;
export const GONE = 410;

const OTHER_WORKBENCH = "The server does not take this page’s token. Serve the same grammar again, or open the address that morphbear serve printed in this tab.";

export async function call(name, body, signal, mayRenew = true) {
  const headers = { "Content-Type": "application/json" };
  // With the page's own policy, which is to send no Referer, a browser may send no Origin either.
  const request = { method: "POST", headers, body: JSON.stringify(body), signal, referrerPolicy: "origin" };
  const sent = token();
  const response = await fetch(`/page/${name}?${new URLSearchParams({ token: sent })}`, request).catch(() => null);
  const reply = await response?.json().catch(() => null);
  signal?.throwIfAborted();
  if (!response) throw new Refusal(UNREACHABLE, "The server does not answer. Is morphbear serve still running?");
  if (reply?.salt !== undefined) {
    if (mayRenew && (await renewToken(reply.salt, sent))) return call(name, body, signal, false);
    throw new Refusal(UNREACHABLE, OTHER_WORKBENCH);
  }
  if (!response.ok || !reply) throw new Refusal(response.status, reply?.error ?? "The server failed; its terminal says why.");
  return reply;
}

export const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** Wrap `work` so that its runs never overlap. Any number of calls during a run cause just one more run. */
export function coalesced(work) {
  let running = null;
  let wanted = false;
  async function drain() {
    try {
      while (wanted) {
        wanted = false;
        await work();
      }
    } finally {
      running = null;
    }
  }
  return () => {
    wanted = true;
    return (running ??= drain());
  };
}

/** A queue that runs `count` jobs at once. A browser has few connections, and an edit must find one free. */
export function limitedQueue(count) {
  const waiting = [];
  return async (job) => {
    if (count > 0) count -= 1;
    else await new Promise((resume) => waiting.push(resume));
    try {
      return await job();
    } finally {
      if (waiting.length) waiting.shift()();
      else count += 1;
    }
  };
}
