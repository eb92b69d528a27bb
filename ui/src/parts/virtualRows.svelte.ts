import {
  elementScroll,
  observeElementOffset,
  observeElementRect,
  Virtualizer,
} from '@tanstack/virtual-core';
import { untrack } from 'svelte';

interface Layout {
  scroller: HTMLElement | undefined;
  total: number;
  rowHeight: number;
  headerHeight: number;
}

const OVERSCAN = 6;

/** Which rows of equal height are in or near view. Call while a component initialises. */
export function virtualRows(layout: () => Layout) {
  let first = $state(0);
  let last = $state(0);

  function options({ scroller, total, rowHeight, headerHeight }: Layout) {
    return {
      count: total,
      overscan: OVERSCAN,
      paddingStart: headerHeight,
      getScrollElement: () => scroller ?? null,
      estimateSize: () => rowHeight,
      scrollToFn: elementScroll,
      observeElementRect,
      observeElementOffset,
      onChange: readRange,
    };
  }

  function readRange() {
    const items = virtualizer.getVirtualItems();
    first = items[0]?.index ?? 0;
    last = (items.at(-1)?.index ?? -1) + 1;
  }

  const virtualizer: Virtualizer<HTMLElement, HTMLElement> = new Virtualizer(
    options(untrack(layout)),
  );

  $effect(() => virtualizer._didMount());
  $effect(() => {
    virtualizer.setOptions(options(layout()));
    virtualizer._willUpdate();
    virtualizer.measure();
  });

  return {
    get start() {
      return Math.min(first, layout().total);
    },
    /** Exclusive. */
    get end() {
      return Math.min(last, layout().total);
    },
  };
}
