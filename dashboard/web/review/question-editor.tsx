import { useRef, useState } from "preact/hooks";
import type { ReviewView } from "../../views/review.ts";
import { Card } from "../parts/layout.tsx";
import type { Post, QueueNavigation } from "./decision-bar.tsx";
import { DecisionBar } from "./decision-bar.tsx";
export function QuestionEditor({ item, ...moves }: QueueNavigation & { item: ReviewView; post: Post }) {
  const [answer, setAnswer] = useState("");
  const input = useRef<HTMLTextAreaElement>(null);
  return (
    <div class="columns beside-page">
      <Card title="What was found">
        <ul class="passages">
          {item.problems.map(({ message }, index) => (
            <li key={index}>{message}</li>
          ))}
        </ul>
      </Card>
      <div class="stack">
        <DecisionBar
          {...moves}
          saving={{ values: { answer: answer.trim() } }}
          isEdited={answer.trim() !== ""}
          labels={{ save: "Send answer", approve: null }}
          onCorrect={() => input.current?.focus()}
        />
        <Card title="Question">
          <div class="padded stack">
            <p class="reason">{item.file}</p>
            <textarea
              ref={input}
              rows={5}
              aria-label="Answer"
              placeholder="Your answer"
              value={answer}
              onInput={(event) => setAnswer(event.currentTarget.value)}
            />
          </div>
        </Card>
      </div>
    </div>
  );
}
