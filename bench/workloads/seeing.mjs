import assert from "node:assert/strict";
import path from "node:path";
import { mrl, PYTHON, write } from "../measure.mjs";

/** A window as large as the screen, with 720 buttons that differ only in their numbers. */
const WALL = `import tkinter as tk
root = tk.Tk()
root.attributes("-fullscreen", True)
for n in range(720):
    tk.Button(root, text=f"Order {n * 37 % 1000:03}").place(x=n % 20 * 96, y=n // 20 * 30, width=96, height=30)
root.mainloop()
`;
const SEARCHES = 10;

/** The script prints the seconds of one search, with its two captures and the pause between them. */
const script = (area, options = "") => `EXE.${PYTHON}|wall.py
STW.p|#pid#
FOR.Retry|30
  TST.Control|bounds|0,0,1920,1080
NEX.
PAU.3
CAP.Source=sc;Target=file|${area}|sought.png
DAT.Clock|$$START
FOR.$$I|1|${SEARCHES}
  SEE.Image|sought.png|Wait=0${options}
NEX.
DAT.Clock|$$END
TST.Control|bounds|${area}
CAL.$$EACH=($$END-$$START)/${SEARCHES}
FIL.Write|seconds|$$EACH
`;

export const picture = {
  title: "SEE.Image on a full screen of 1920x1080",
  rounds: 3,
  setUp(folder) {
    write(path.join(folder, "wall.py"), WALL);
    const search = (name, area) => {
      write(path.join(folder, `${name}.mrl`), script(area, ";Similar=0.995"));
      const run = mrl("run", `${name}.mrl`, "--desktops", "1", "--no-html");
      return {
        command: ["sh", "-c", '"$@" >&2 && cat seconds', "sh", ...run],
        timesItself: true,
        check: (stdout) => assert.ok(Number(stdout) > 0),
      };
    };
    return { button: search("button", "1728,1020,1824,1050"), panel: search("panel", "960,600,1760,1000") };
  },
  targets: ["button", "panel"].map((name) => ({
    label: `seconds to find a ${name}`,
    of: (results) => results[name].seconds,
    atMost: 0.3,
  })),
};
