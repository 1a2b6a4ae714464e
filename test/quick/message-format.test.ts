import { expect, it } from "vitest";
import { withJavaQuoting } from "../../dist/readers/grails/messages.js";
import { formatMessage } from "../../dist/runtime/i18n/message-format.js";

const FILES = "{0,choice,0#no files|1#one file|1<{0,number,integer} files}";
const JUNE = new Date(2030, 5, 1, 14, 5, 9, 7);
const format = (pattern, value, locale = "en") =>
  formatMessage(pattern, [value], locale).replace(/\s/g, " ");

it.each([
  [FILES, -1, "no files"],
  [FILES, 1, "one file"],
  [FILES, "3", "3 files"],
  [FILES, 1273, "1,273 files"],
  ["{0,choice,-∞#low|0≤it''s '|'|5<{0,choice,0#a|9#b}}", 0, "it's |"],
  ["{0,choice,-∞#low|0≤it''s '|'|5<{0,choice,0#a|9#b}}", 9, "b"],
  ["{0,number}", 1234.5678, "1,234.568"],
  ["{0, number, integer}", 2.5, "2"],
  ["{0,number,integer}", 9007199254740993n, "9,007,199,254,740,993"],
  ["{0,number,percent}", 0.4567, "46%"],
  ["{0,number,currency}", "1234.5", "$1,234.50", "en-US"],
  ["{0,number,#,##0.00}", 1234.5, "1.234,50", "de"],
  ["{0,number,#}", 1234, "1234"],
  ["{0,number,'#'000}", 7, "#007"],
  ["{0,number,#.00}", 0.5, ".50"],
  ["{0,number,0.0%}", 0.4567, "45.7%"],
  ["{0,number,0.0;(0.0)}", -2, "(2.0)"],
  ["{0,number,0.00E00}", 12345, "1.23E04"],
  ["{0,number}", "many", "many"],
  ["{0,date,yyyy-MM-dd}", JUNE, "2030-06-01"],
  ["{0,date,yyyy-MM-dd}", JUNE.toISOString(), "2030-06-01"],
  ["{0,date,EEEE, d. MMMM yy}", "2030-06-01", "Samstag, 1. Juni 30", "de"],
  ["{0,date}", JUNE, "Jun 1, 2030"],
  ["{0,date,long}", JUNE.getTime(), "June 1, 2030"],
  ["{0,time,short}", "14:05", "2:05 PM"],
  ["{0,time,h 'o''clock' a, HH:mm:ss.SSS}", JUNE, "2 o'clock PM, 14:05:09.007"],
  ["{0,date,D w u}", JUNE, "152 22 6"],
  ["{0}", JUNE, "6/1/30, 2:05 PM"],
  ["'{'{0}'}' and '{name}'", "a", "{a} and {name}"],
])("%s with %s is %s, as in Java", (pattern, value, text, locale = "en") => {
  expect(format(pattern, value, locale)).toBe(text);
});

it.each([
  ["can't find {0}, won't retry", "x", "can't find x, won't retry"],
  ["it''s l'{0} or '{0}' or ''{0}''", "x", "it's l'x or 'x' or 'x'"],
  ["Race {0}", 12345, "Race 12345"],
  ["{1} {name} {0", "x", "{1} {name} {0"],
  ["{0,unknown}", "{0}", "{0}"],
])("%s keeps the meaning that it had in 0.1.0", (pattern, value, text) => {
  expect(format(pattern, value)).toBe(text);
});

it.each([
  ["Write '{0}' for {0}", "Write {0} for x"],
  ["''{0}'' isn't {0}, don't", "'x' isn't x, don't"],
])("an imported %s is %s", (pattern, text) => {
  expect(format(withJavaQuoting(pattern), "x")).toBe(text);
});
