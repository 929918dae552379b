/** How long work goes on before the event loop gets a turn. */
const STRETCH_MS = 15;

let lastTurn = 0;

/** Await this between the steps of long work, so that timers, signals and a service's other requests get through. */
export function giveTurn(): Promise<void> | undefined {
  if (performance.now() - lastTurn < STRETCH_MS) return undefined;
  return new Promise((done) =>
    afterWholeTurn(() => {
      lastTurn = performance.now();
      done();
    }),
  );
}

/** Those who wait for a turn of their own. Undefined while this turn is free. */
let line: (() => void)[] | undefined;

/** Await this before starting a process. Node copies itself for each, so a crowd of starts would be one long stall. */
export function takeTurnAlone(): Promise<void> | undefined {
  if (line) return new Promise((go) => line?.push(go));
  line = [];
  afterWholeTurn(callNext);
  return undefined;
}

function callNext(): void {
  const go = line?.shift();
  if (go) setImmediate(callNext);
  else line = undefined;
  go?.();
}

/** From a callback of a timer or of I/O, one setImmediate() comes before any further timer does. */
function afterWholeTurn(callback: () => void): void {
  setImmediate(() => setImmediate(callback));
}
