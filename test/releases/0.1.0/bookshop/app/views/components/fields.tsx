import type { PropsWithChildren } from "hono/jsx";
import type { Bindable } from "sangreal";
import { displayOf, fieldOf, t } from "sangreal/views";
import { Checkboxes, Field, Fieldset, Notes, Options, Presence, type FieldProps } from "./Field.js";

export function InputField<Record extends Bindable>({
  record,
  name,
  label,
  ...attributes
}: FieldProps<Record>) {
  const field = fieldOf(record, name);
  return (
    <Field field={field} label={label}>
      <input {...field.attributes} value={field.value} {...attributes} />
    </Field>
  );
}

export function TextAreaField<Record extends Bindable>({
  record,
  name,
  label,
  ...attributes
}: FieldProps<Record>) {
  const field = fieldOf(record, name);
  // Browsers drop a line break that directly follows the tag.
  const text = field.value.replace(/^\r?\n/, "\n$&");
  return (
    <Field field={field} label={label}>
      <textarea rows={5} {...field.attributes} {...attributes}>
        {text}
      </textarea>
    </Field>
  );
}

export function SelectField<Record extends Bindable>({
  record,
  name,
  label,
  ...attributes
}: FieldProps<Record>) {
  const field = fieldOf(record, name);
  return (
    <Field field={field} label={label}>
      <select {...field.attributes} {...attributes}>
        <option value="">{t(field.required ? "form.choose" : "form.none")}</option>
        <Options options={field.options} />
      </select>
    </Field>
  );
}

export function CheckboxField<Record extends Bindable>({
  record,
  name,
  label,
  ...attributes
}: FieldProps<Record>) {
  const field = fieldOf(record, name);
  return (
    <div class="field">
      <Presence field={field} />
      <label class="checkbox">
        <input
          type="checkbox"
          {...field.attributes}
          value="true"
          checked={field.value === "true"}
          {...attributes}
        />
        {label ?? field.label}
      </label>
      <Notes field={field} />
    </div>
  );
}

export function CheckboxGroup<Record extends Bindable>({
  record,
  name,
  label,
}: FieldProps<Record>) {
  const field = fieldOf(record, name);
  return (
    <Fieldset field={field} label={label}>
      <Presence field={field} />
      <Checkboxes name={name} options={field.options} />
    </Fieldset>
  );
}

export function FileField<Record extends Bindable>({
  record,
  name,
  label,
  ...attributes
}: FieldProps<Record>) {
  const field = fieldOf(record, name);
  const { text: size } = displayOf(record, name);
  return (
    <Field field={field} label={label}>
      <input {...field.attributes} {...attributes} />
      {field.isRemovable && (
        <label class="checkbox">
          <input type="checkbox" name={`${name}.remove`} />
          {t("form.remove.upload", size)}
        </label>
      )}
    </Field>
  );
}

/** The fields of an embedded object. */
export function FieldGroup<Record extends Bindable>({
  record,
  name,
  label,
  children,
}: PropsWithChildren<FieldProps<Record>>) {
  return (
    <Fieldset field={fieldOf(record, name)} label={label}>
      <div class="group">{children}</div>
    </Fieldset>
  );
}
