import { Controller } from "sangreal/web";
import { User } from "../domain/User.js";

export class UserController extends Controller {
  static scaffold = User;
}
