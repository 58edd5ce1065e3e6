import { useEffect, useRef, useState } from "preact/hooks";
import { Notice } from "../parts/layout.tsx";

export function TokenForm({ wasRefused, onToken }: { wasRefused: boolean; onToken: (token: string) => void }) {
  const [typed, setTyped] = useState("");
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.focus(), []);
  const submit = (event: Event) => {
    event.preventDefault();
    onToken(typed.trim());
  };
  return (
    <form class="empty token" onSubmit={submit}>
      <h1>This server needs its token</h1>
      <p>
        It is the <code>PAWL_TOKEN</code> that the server was started with. This tab keeps it until you close it.
      </p>
      {wasRefused && <Notice tone="bad">The server did not accept that token.</Notice>}
      <div class="controls">
        <input
          ref={input}
          type="password"
          aria-label="Token"
          autocomplete="current-password"
          required
          // A header cannot carry other characters.
          pattern="[ -~¡-ÿ]+"
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        <button type="submit" class="primary">
          Open
        </button>
      </div>
    </form>
  );
}
