/** How long work goes on before the event loop gets a turn. */
const STRETCH_MS = 15;

let lastTurn = 0;

/** Await this between the steps of long work, so that timers, signals and a service's other requests get through. */
export function giveTurn(): Promise<void> | undefined {
  if (performance.now() - lastTurn < STRETCH_MS) return undefined;
  return new Promise((done) =>
    setImmediate(() => {
      lastTurn = performance.now();
      done();
    }),
  );
}
