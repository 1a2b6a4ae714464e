import type { JSX, PropsWithChildren } from "hono/jsx";
import type { PropertyPath } from "sangreal";
import { t, type FormField, type Option } from "sangreal/views";

/** Any other attribute, such as `placeholder`, goes to the control. */
export type FieldProps<Record> = JSX.HTMLAttributes & {
  record: Record;
  name: PropertyPath<Record>;
  label?: string;
};

type Props = PropsWithChildren<{ field: FormField; label?: string }>;

/** A control with its label, hint and errors. */
export function Field({ field, label = field.label, children }: Props) {
  return (
    <div class="field">
      <label for={field.id} class={field.required ? "required" : undefined}>
        {label}
      </label>
      {children}
      <Notes field={field} />
    </div>
  );
}

/** The same for several controls that belong together. */
export function Fieldset({ field, label = field.label, children }: Props) {
  return (
    <fieldset
      class="field"
      id={field.id}
      disabled={field.readonly}
      aria-describedby={field.describedBy}
    >
      <legend>{label}</legend>
      {children}
      <Notes field={field} />
    </fieldset>
  );
}

export function Notes({ field: { id, hint, errors } }: { field: FormField }) {
  return (
    <>
      {hint && (
        <p class="hint" id={`${id}-hint`}>
          {hint}
        </p>
      )}
      {errors.length > 0 && (
        <p class="errors" id={`${id}-errors`}>
          {errors.join(" ")}
        </p>
      )}
    </>
  );
}

export function Options({ options }: { options: Option[] }) {
  return (
    <>
      {options.map(({ value, label, selected }) => (
        <option value={value} selected={selected}>
          {label}
        </option>
      ))}
    </>
  );
}

export function Checkboxes({ name, options }: { name: string; options: Option[] }) {
  if (options.length === 0) return <p class="hint">{t("picker.nothing")}</p>;
  return (
    <div class="choices">
      {options.map(({ value, label, selected }) => (
        <label>
          <input type="checkbox" name={name} value={value} checked={selected} />
          {label}
        </label>
      ))}
    </div>
  );
}

/** A box that is not ticked sends nothing, so this tells the server that it was on the form. */
export function Presence({ field }: { field: FormField }) {
  return <input type="hidden" name={`_${field.name}`} value="" />;
}
