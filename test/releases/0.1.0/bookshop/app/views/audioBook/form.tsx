import type { AudioBook } from "../../domain/AudioBook.js";
import {
  CheckboxField,
  FileField,
  InputField,
  SelectField,
  TextAreaField,
} from "../components/fields.js";
import { Form } from "../components/Form.js";
import { ReferenceField } from "../components/pickers.js";

export default function AudioBookForm({ audioBook }: { audioBook: AudioBook }) {
  return (
    <Form record={audioBook}>
      <InputField record={audioBook} name="title" />
      <InputField record={audioBook} name="price" />
      <SelectField record={audioBook} name="binding" />
      <CheckboxField record={audioBook} name="inPrint" />
      <FileField record={audioBook} name="cover" />
      <ReferenceField record={audioBook} name="author" />
      <TextAreaField record={audioBook} name="blurb" />
      <InputField record={audioBook} name="minutes" />
    </Form>
  );
}
