import { useMachine } from "molholes/react";
import { useEffect, useRef } from "react";
import { search } from "./search.js";

export interface SearchBoxProps {
  /** Asks the server. For example, `(query, signal) => fetch(url(query), { signal }).then((r) => r.json())`. */
  find: (query: string, signal: AbortSignal) => Promise<string[]>;
}

/** The program makes every decision. The component only shows its outputs, and carries out its requests. */
export function SearchBox({ find }: SearchBoxProps) {
  const latestRequest = useRef<AbortController>(undefined);
  useEffect(() => () => latestRequest.current?.abort(), []);

  const [{ text, status, results }, send] = useMachine(search, {
    sinks: {
      async request(query) {
        if (query === undefined) return;
        latestRequest.current?.abort();
        const { signal } = (latestRequest.current = new AbortController());
        try {
          send({ reply: { query, items: await find(query, signal) } });
        } catch {
          if (!signal.aborted) send({ reply: { query } });
        }
      },
    },
  });

  return (
    <div role="search">
      <input aria-label="Search" value={text} onChange={(event) => send({ typed: event.target.value })} />
      <p role="status">
        {status === "loading" && "Searching…"}
        {status === "retrying" && "Trying again…"}
        {status === "failed" && "The search failed."}
        {results?.items?.length === 0 && "Nothing was found."}
      </p>
      {status === "failed" && <button onClick={() => send({ retry: true })}>Retry</button>}
      <ul>
        {results?.items?.map((item) => (
          <li key={item}>{item}</li>
        ))}
      </ul>
    </div>
  );
}
