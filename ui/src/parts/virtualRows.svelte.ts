// The arithmetic of lists that draw only what is in view.

interface Layout {
  scroller: HTMLElement | undefined;
  total: number;
  rowHeight: number;
  headerHeight: number;
}

const OVERSCAN = 3;

/** The indexes in view, and the active one even out of view, so that scrolling never drops the focus. */
export function indexesToDraw(start: number, end: number, active: number): number[] {
  const inView = Array.from({ length: end - start }, (_, offset) => start + offset);
  if (active < 0 || inView.includes(active)) return inView;
  return active < start ? [active, ...inView] : [...inView, active];
}

/**
 * Which rows of equal height are in or near view. Call while a component initialises.
 *
 * This is plain arithmetic, because a general virtualiser measures all rows anew whenever their number changes.
 */
export function virtualRows(layout: () => Layout) {
  let scrollTop = $state(0);
  // Until it has been measured, the scroller is taken to be as high as it can be.
  let height = $state(innerHeight);
  const { scroller, total, rowHeight, headerHeight } = $derived(layout());

  $effect(() => {
    const element = scroller;
    if (!element) return;
    const follow = () => (scrollTop = element.scrollTop);
    const observer = new ResizeObserver(() => (height = element.clientHeight));
    observer.observe(element);
    element.addEventListener('scroll', follow, { passive: true });
    return () => {
      observer.disconnect();
      element.removeEventListener('scroll', follow);
    };
  });

  const within = (index: number) => Math.max(0, Math.min(index, total));
  const start = $derived(within(Math.floor(scrollTop / rowHeight) - OVERSCAN));
  const end = $derived(
    within(Math.ceil((scrollTop + height - headerHeight) / rowHeight) + OVERSCAN),
  );

  return {
    get start() {
      return start;
    },
    /** Exclusive. */
    get end() {
      return end;
    },
    /** Does nothing at the top, where asking the browser would cost a layout. */
    scrollToTop() {
      if (scrollTop > 0) scroller?.scrollTo({ top: 0 });
    },
  };
}
