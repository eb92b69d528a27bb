// A shared clock that keeps relative times current.
import { createSubscriber } from 'svelte/reactivity';

const subscribe = createSubscriber((update) => {
  const timer = setInterval(update, 30_000);
  return () => clearInterval(timer);
});

/** The time, read reactively. All readers share one timer. */
export function now(): number {
  subscribe();
  return Date.now();
}
