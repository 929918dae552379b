/** Says which tests this machine could not run. With WRAPR_TEST_ALL, as in CI, that is a failure. */
export default class LeftOut {
  onTestRunEnd(modules) {
    const reasons = new Map();
    for (const test of modules.flatMap((module) => [...module.children.allTests("skipped")])) {
      const reason = /\[needs (.+?)\]/.exec(test.fullName)?.[1] ?? "a filter or a failure above them";
      reasons.set(reason, (reasons.get(reason) ?? 0) + 1);
    }
    for (const [reason, count] of reasons) console.log(`Left out: ${count} tests, for want of ${reason}`);
    if (reasons.size > 0 && process.env.WRAPR_TEST_ALL) process.exitCode = 1;
  }
}
