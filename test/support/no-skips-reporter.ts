/** In CI every tool is installed, so a skipped test means that something went unchecked. */
export class NoSkipsReporter {
  onTestRunEnd(modules) {
    for (const module of modules) {
      for (const test of module.children.allTests("skipped")) {
        console.error(`Skipped in CI, which counts as a failure: ${test.fullName}`);
        process.exitCode = 1;
      }
    }
  }
}
