const GAP = 4;
const MARGIN = 8;

/** A modal dialog covers and disables all that is outside it, so its popups must live inside. */
export function layerOf(anchor: Element | null | undefined): Element {
  return anchor?.closest('dialog') ?? document.body;
}

/** Puts `popup` on the given side of `anchor`, or on the other if only that has room. */
export function place(popup: HTMLElement, anchor: Element, side: 'above' | 'below') {
  popup.style.position = 'fixed';
  const box = anchor.getBoundingClientRect();
  const above = box.top - GAP - popup.offsetHeight;
  const below = box.bottom + GAP;
  const fitsAbove = above >= MARGIN;
  const fitsBelow = below + popup.offsetHeight <= innerHeight - MARGIN;
  const centred = box.left + (box.width - popup.offsetWidth) / 2;
  const rightmost = innerWidth - popup.offsetWidth - MARGIN;
  const top = fitsAbove && (side === 'above' || !fitsBelow) ? above : below;
  popup.style.top = `${Math.min(top, innerHeight - popup.offsetHeight - MARGIN)}px`;
  popup.style.left = `${Math.max(MARGIN, Math.min(centred, rightmost))}px`;
}

/** Keeps a list under its input, and as wide, while either moves or grows. */
export function dropDownFrom(anchor: HTMLElement) {
  return (popup: HTMLElement) => {
    let frame = 0;
    function follow() {
      popup.style.width = `${anchor.offsetWidth}px`;
      place(popup, anchor, 'below');
      frame = requestAnimationFrame(follow);
    }
    follow();
    return () => cancelAnimationFrame(frame);
  };
}
