// What the app's own components ask about records and the request. None of it writes markup.
export { labelOf } from "../records/domain.js";
export { t } from "../i18n/messages.js";
export { isAvailable, recordUrl, url } from "../http/links.js";
export { listUrl } from "../http/lists/last-list.js";
export type { Link } from "../routing/link.js";
export { mayChooseScope } from "../records/scopes/writing.js";
export { deletionOf } from "./deletion.js";
export { classLabel, displayOf, propertyLabel } from "./display.js";
export { fieldOf, formOf, type FormField, type Option } from "./forms.js";
export { columnOf, whenLoaded } from "./getters.js";
export { pluralLabel } from "./headings.js";
export { activeFiltersOf, filterOf, rangeOf } from "./list-filters.js";
export { selectionOf } from "./selection.js";
export { listOf, pagerOf } from "./lists.js";
export { collectionPickerOf, referencePickerOf, type PickerSearch } from "./pickers.js";
export { relatedOf } from "./related.js";
export { rowsOf, type FormRow } from "./rows.js";
export { searchEverywhere, site } from "./site.js";
