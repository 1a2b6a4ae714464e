const LABEL = String.raw`[\p{L}\p{N}](?:[\p{L}\p{N}-]{0,61}[\p{L}\p{N}])?`;
const DOMAIN = new RegExp(String.raw`^(?:${LABEL}\.)+(?=\p{L}.)${LABEL}$`, "u");
const MAILBOX = /^[\p{L}\p{N}!#$%&'*+/=?^_`{|}~-]+(?:\.[\p{L}\p{N}!#$%&'*+/=?^_`{|}~-]+)*$/u;
const IP_ADDRESS = /^(?:\d{1,3}(?:\.\d{1,3}){3}|\[[\da-f:.]+\])$/;

export function isEmail(text: string): boolean {
  const [mailbox = "", domain = "", ...rest] = text.split("@");
  return text.length <= 254 && rest.length === 0 && MAILBOX.test(mailbox) && DOMAIN.test(domain);
}

/** Only schemes that are safe to link to. A host with no dot must match one of `hosts`. */
export function isUrl(text: string, hosts: RegExp[]): boolean {
  if (!/^(?:https?|ftps?):\/\/[^\s/\\]\S*$/i.test(text) || !URL.canParse(text)) return false;
  const { hostname, host } = new URL(text);
  if (DOMAIN.test(hostname) || IP_ADDRESS.test(hostname)) return true;
  return hosts.some((pattern) => pattern.test(host) || pattern.test(hostname));
}

/** Any brand with a right Luhn digit; spaces and hyphens are allowed, as printed on cards. */
export function isCardNumber(text: string): boolean {
  const digits = text.replace(/[ -]/g, "");
  if (!/^\d{13,19}$/.test(digits)) return false;
  const sum = [...digits].reverse().reduce((total, digit, place) => {
    const weighted = Number(digit) * (1 + (place % 2));
    return total + (weighted > 9 ? weighted - 9 : weighted);
  }, 0);
  return sum % 10 === 0;
}
