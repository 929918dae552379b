const POSTPONED = new Error("this would hold up the event loop");

let isHurried = false;

/** Call this before starting a program or waiting for a lock, and before anything has been changed. */
export function beforeSlowWork(): void {
  if (isHurried) throw POSTPONED;
}

/** What `work` gives, or undefined if it comes to a slow step. */
export function unlessSlow<T>(work: () => T): T | undefined {
  isHurried = true;
  try {
    return work();
  } catch (error) {
    if (error === POSTPONED) return undefined;
    throw error;
  } finally {
    isHurried = false;
  }
}
