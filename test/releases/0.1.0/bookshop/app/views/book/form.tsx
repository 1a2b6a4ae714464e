import type { Book } from "../../domain/Book.js";
import {
  CheckboxField,
  FileField,
  InputField,
  SelectField,
  TextAreaField,
} from "../components/fields.js";
import { Form } from "../components/Form.js";
import { ReferenceField } from "../components/pickers.js";

export default function BookForm({ book }: { book: Book }) {
  return (
    <Form record={book}>
      <InputField record={book} name="title" />
      <InputField record={book} name="price" />
      <SelectField record={book} name="binding" />
      <CheckboxField record={book} name="inPrint" />
      <FileField record={book} name="cover" />
      <ReferenceField record={book} name="author" />
      <TextAreaField record={book} name="blurb" />
    </Form>
  );
}
