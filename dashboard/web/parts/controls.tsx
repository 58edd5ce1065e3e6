import type { ComponentChildren } from "preact";

interface Choice {
  label: string;
  value: string;
  onChange: (value: string) => void;
}

export function Select({ label, value, onChange, children }: Choice & { children: ComponentChildren }) {
  return (
    <label class="labelled">
      <span>{label}</span>
      <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {children}
      </select>
    </label>
  );
}

export function options(names: readonly string[]) {
  return names.map((name) => (
    <option key={name} value={name}>
      {name}
    </option>
  ));
}

/** A few choices side by side. */
export function Switch({ label, value, onChange, choices }: Choice & { choices: [value: string, text: string][] }) {
  return (
    <fieldset class="switch" aria-label={label}>
      {choices.map(([choice, text]) => (
        <button key={choice} type="button" aria-pressed={choice === value} onClick={() => onChange(choice)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}
