// Reads the parameters of the HTP. commands, before the run where they are constant.

import { quote, ScriptError } from "../../script-error.js";
import { parseOptionList, yesOrNo } from "../option-list.js";

export interface HttpOptions {
  timeoutSeconds?: number;
  followsRedirects?: boolean;
  caFile?: string;
  user?: string;
  password?: string;
}

export const HTTP_OPTION_WORDS = ["Timeout=", "Redirects=no", "Redirects=yes", "Ca=", "User=", "Password="];

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
/** A password may hold `;`, so it runs up to the next option. */
const PASSWORD_OPTION = /(?:^|;)\s*Password\s*=(.*?)(?=;\s*(?:Timeout|Redirects|Ca|User)\s*=|$)/is;

export function parseHttpOptions(written: string): HttpOptions {
  const password = PASSWORD_OPTION.exec(written)?.[1];
  const options = parseOptionList<HttpOptions>(written.replace(PASSWORD_OPTION, ""), {
    Timeout(value) {
      const timeoutSeconds = Number(value);
      if (timeoutSeconds > 0) return { timeoutSeconds };
      throw new ScriptError(`Timeout= takes seconds above 0, not ${quote(value)}`);
    },
    Redirects: (value) => ({ followsRedirects: yesOrNo("Redirects", value) }),
    Ca: (value) => ({ caFile: value.trim() }),
    User(value) {
      if (value.includes(":"))
        throw new ScriptError("User= cannot hold a colon; give the password as Password=");
      return { user: value.trim() };
    },
    Password() {
      throw new ScriptError("Password= is given twice");
    },
  });
  return password === undefined ? options : { ...options, password };
}

export function parseMethod(written: string): string {
  const method = written.trim().toUpperCase();
  if (TOKEN.test(method) && method !== "CONNECT") return method;
  throw new ScriptError(`${quote(withoutUserInfo(written))} is no method of a request, such as GET or POST`);
}

/** Checks a header's name, and gives it in lower case. */
export function parseHeaderName(written: string): string {
  const name = written.trim().toLowerCase();
  if (!TOKEN.test(name)) {
    const advice = name.includes(":") ? "; its value goes after a |, without a colon" : "";
    throw new ScriptError(`${quote(written.replace(/:.*/s, ":"))} is no name of a header${advice}`);
  }
  if (name === "content-length" || name === "transfer-encoding")
    throw new ScriptError(`${written.trim()} follows from the content, and cannot be set`);
  return name;
}

export function parseUrl(written: string): URL {
  const text = written.trim();
  const shown = (): string => quote(withoutUserInfo(text));
  // `URL` would silently drop these characters.
  if (/[\r\n\t]/.test(text))
    throw new ScriptError(`the address ${shown()} holds a line end or a tab; take it off with STR.Trim`);
  if (!/^https?:\/\//i.test(text))
    throw new ScriptError(`the address ${shown()} must start with http:// or https://`);
  try {
    return new URL(text);
  } catch {
    throw new ScriptError(`${shown()} is no valid address`);
  }
}

export const withoutUserInfo = (address: string): string => address.replace(/\/\/[^/?#]*@/, "//***@");
