import type { Author } from "../../domain/Author.js";
import { InputField } from "../components/fields.js";
import { Form } from "../components/Form.js";

export default function AuthorForm({ author }: { author: Author }) {
  return (
    <Form record={author}>
      <InputField record={author} name="name" />
      <InputField record={author} name="born" />
    </Form>
  );
}
