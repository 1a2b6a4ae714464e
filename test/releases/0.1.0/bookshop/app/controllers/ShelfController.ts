import { Controller } from "sangreal/web";
import { Shelf } from "../domain/Shelf.js";

export class ShelfController extends Controller {
  static scaffold = Shelf;
}
