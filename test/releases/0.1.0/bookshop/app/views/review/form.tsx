import type { Review } from "../../domain/Review.js";
import { InputField } from "../components/fields.js";
import { Form } from "../components/Form.js";
import { ReferenceField } from "../components/pickers.js";

export default function ReviewForm({ review }: { review: Review }) {
  return (
    <Form record={review}>
      <InputField record={review} name="summary" />
      <InputField record={review} name="stars" />
      <ReferenceField record={review} name="book" />
    </Form>
  );
}
