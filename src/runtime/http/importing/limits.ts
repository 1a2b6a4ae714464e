/** The action that takes a CSV file. */
export const IMPORT_ACTION = "import";

export const MAX_FILE_MIB = 20;
export const MAX_FILE_SIZE = MAX_FILE_MIB * 1024 * 1024;
export const MAX_ROWS = 200_000;
export const MAX_COLUMNS = 1000;
/** Checking stops once there are this many. */
export const MAX_ERRORS = 100;
