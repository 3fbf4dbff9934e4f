import type { Cookie, CookieJar } from "tough-cookie";
import { lazyRequire } from "../../../lazy-require.js";

const toughCookie = lazyRequire<typeof import("tough-cookie")>("tough-cookie");

/** The cookies of one attempt. */
export class Cookies {
  private jar: CookieJar | undefined;
  /** The origin that set each cookie. */
  private readonly origins = new WeakMap<Cookie, string>();

  /** Stores a response's cookies, and gives the values of those that were accepted. */
  keep(url: URL, setCookieHeaders: readonly string[] = []): string[] {
    return setCookieHeaders.flatMap((header) => {
      this.jar ??= new (toughCookie().CookieJar)();
      const cookie = this.jar.setCookieSync(header, url.href, { ignoreError: true });
      if (cookie) this.origins.set(cookie, url.origin);
      return cookie?.value ?? [];
    });
  }

  /**
   * The cookies to send, each as `name=value`. Browsers share cookies among the ports of a host and the hosts
   * of a
   * domain. So does a request that the script addressed, but an origin that a redirect chose gets only its
   * own.
   */
  pairsFor(url: URL, onlyItsOwn: boolean): string[] {
    return (this.jar?.getCookiesSync(url.href, { sort: true }) ?? [])
      .filter((cookie) => !onlyItsOwn || this.origins.get(cookie) === url.origin)
      .map((cookie) => cookie.cookieString());
  }
}
