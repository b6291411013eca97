// Talking to the server.

/** `field` is the project key at fault, such as stations.0.height. */
export class Fault extends Error {
  constructor({ message, field }) {
    super(message);
    this.field = field;
  }
}

/** A list in the `query` repeats its name. */
export function address(route, query) {
  const pairs = Object.entries(query).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  return `/api/${route}?${new URLSearchParams(pairs)}`;
}

export async function call(method, route, query = {}, content = undefined) {
  const isJson = content !== undefined && !(content instanceof Blob);
  const response = await fetch(address(route, query), {
    method,
    body: isJson ? JSON.stringify(content) : content,
    headers: { "Content-Type": isJson ? "application/json" : "application/octet-stream" },
  }).catch(() => {
    throw new Fault({ message: "gridwind does not answer. Start it again with gridwind app." });
  });
  const answer = await response.json().catch(() => ({ message: `gridwind refused: ${response.statusText}.` }));
  if (!response.ok) throw new Fault(answer);
  return answer;
}

/**
 * Wrap a slow task so that it never runs twice at once: calls made meanwhile become one further run.
 * The task gets a function that tells whether its answer is outdated.
 */
export function oneAtATime(task) {
  let running, again;
  async function loop() {
    try {
      while (again) {
        again = false;
        await task(() => again);
      }
    } finally {
      running = null;
    }
  }
  return () => {
    again = true;
    return (running ??= loop());
  };
}
