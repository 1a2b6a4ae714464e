import type { Bindable, Domain } from "sangreal";
import {
  collectionPickerOf,
  fieldOf,
  referencePickerOf,
  t,
  url,
  type PickerSearch,
} from "sangreal/views";
import { Checkboxes, Field, Fieldset, Options, Presence, type FieldProps } from "./Field.js";

// A small table is offered whole. A large one is searched, by sending the form back unsaved.

export async function ReferenceField<Record extends Bindable>({
  record,
  name,
  label,
  ...attributes
}: FieldProps<Record>) {
  const field = fieldOf(record, name);
  const { options, search } = await referencePickerOf(record, name);
  return (
    <Field field={field} label={label}>
      <select {...field.attributes} {...attributes}>
        <option value="">{t(field.required ? "form.choose" : "form.none")}</option>
        <Options options={options} />
      </select>
      {search && !field.readonly && <Search search={search} label={label ?? field.label} />}
    </Field>
  );
}

export async function CollectionField<Record extends Domain>({
  record,
  name,
  label,
}: FieldProps<Record>) {
  const field = fieldOf(record, name);
  const { options, search, members, memberCount } = await collectionPickerOf(record, name);
  if (!search) {
    return (
      <Fieldset field={field} label={label}>
        <Presence field={field} />
        <Checkboxes name={name} options={options} />
      </Fieldset>
    );
  }
  return (
    <Fieldset field={field} label={label}>
      <Search search={search} label={label ?? field.label} />
      <fieldset>
        <legend class="hint">{t("picker.add")}</legend>
        <Checkboxes name={`${name}.add`} options={options} />
      </fieldset>
      {members.length > 0 && (
        <fieldset>
          <legend class="hint">{t("picker.remove", memberCount)}</legend>
          <Checkboxes name={`${name}.remove`} options={members} />
        </fieldset>
      )}
    </Fieldset>
  );
}

function Search({ search, label }: { search: PickerSearch; label: string }) {
  const prompt = t("picker.find", label);
  return (
    <div class="picker-search">
      {/* Enter presses a form's first button, which has to be one that saves. */}
      <button hidden />
      <input
        type="search"
        name={search.name}
        value={search.text}
        aria-label={prompt}
        placeholder={prompt}
      />
      <button class="button" formaction={search.action} formnovalidate>
        {t("search.label")}
      </button>
      {search.hasMore && <p class="hint">{t("picker.more")}</p>}
      <script type="module" src={url("/pickers.js")} />
    </div>
  );
}
