import type { PropsWithChildren } from "hono/jsx";
import type { Bindable } from "sangreal";
import { formOf, t, type Link } from "sangreal/views";

interface Props {
  record: Bindable;
  /** By default it saves a new record, or updates a stored one. */
  to?: Link;
  submitLabel?: string;
}

export function Form({ record, to, submitLabel, children }: PropsWithChildren<Props>) {
  const { action, cancelUrl, isNew, multipart, version, errors } = formOf(record, to);
  return (
    <form
      class="card form"
      method="post"
      action={action}
      enctype={multipart ? "multipart/form-data" : undefined}
    >
      {errors.length > 0 && (
        <div class="notice error" role="alert">
          {t("form.errors")}
          <ul>
            {errors.map(({ fieldId, message }) => (
              <li>
                <a href={`#${fieldId}`}>{message}</a>
              </li>
            ))}
          </ul>
        </div>
      )}
      {version !== undefined && <input type="hidden" name="version" value={version} />}
      {children}
      <div class="actions">
        <button type="submit" class="button primary">
          {submitLabel ?? t(isNew ? "default.button.create.label" : "default.button.update.label")}
        </button>
        {cancelUrl && (
          <a class="button" href={cancelUrl}>
            {t("default.button.cancel.label")}
          </a>
        )}
      </div>
    </form>
  );
}
