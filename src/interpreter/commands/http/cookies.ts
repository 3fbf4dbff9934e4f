import type { Cookie, CookieJar } from "tough-cookie";
import { lazyRequire } from "../../../lazy-require.js";

const toughCookie = lazyRequire<typeof import("tough-cookie")>("tough-cookie");

/** The cookies of one attempt. */
export class Cookies {
  private jar: CookieJar | undefined;
  /** The origin that set each. */
  private readonly origins = new WeakMap<Cookie, string>();

  /** Gives the values of those that it took. */
  keep(url: URL, setCookieHeaders: readonly string[] = []): string[] {
    return setCookieHeaders.flatMap((header) => {
      this.jar ??= new (toughCookie().CookieJar)();
      const cookie = this.jar.setCookieSync(header, url.href, { ignoreError: true });
      if (cookie) this.origins.set(cookie, url.origin);
      return cookie?.value ?? [];
    });
  }

  /**
   * Each as `name=value`. Browsers share cookies among the ports of a host and the hosts of a domain. So does a
   * request that the script addressed itself, but an origin that a redirect chose gets only those that it has set.
   */
  pairsFor(url: URL, onlyItsOwn: boolean): string[] {
    return (this.jar?.getCookiesSync(url.href, { sort: true }) ?? [])
      .filter((cookie) => !onlyItsOwn || this.origins.get(cookie) === url.origin)
      .map((cookie) => cookie.cookieString());
  }
}
