/** A job that takes longer may have a large table, which needs optimized code. */
const SHORT_MS = 100;

/**
 * V8 optimizes all that hundreds of small jobs pass through, which costs a tenth of their batch and wins little back.
 * The function that this gives is handed each job, and rests the optimizer while they are short. That holds for the
 * whole process, so it is for the command alone.
 */
export function spareOptimizer(): (job: Promise<unknown>) => void {
  let [longJobs, isOn] = [0, true];
  const turn = (on: boolean): void => {
    if (on !== isOn) process.getBuiltinModule("node:v8").setFlagsFromString(on ? "--opt" : "--no-opt");
    isOn = on;
  };
  return (job) => {
    let isLong = false;
    const timer = setTimeout(() => {
      isLong = true;
      longJobs++;
      turn(true);
    }, SHORT_MS);
    const end = (): void => {
      clearTimeout(timer);
      if (isLong) longJobs--;
      else if (longJobs === 0) turn(false);
    };
    job.then(end, end);
  };
}
