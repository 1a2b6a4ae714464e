import { Controller } from "sangreal/web";
import { Role } from "../domain/Role.js";

export class RoleController extends Controller {
  static scaffold = Role;
}
