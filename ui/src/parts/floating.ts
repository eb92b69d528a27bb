// Positioning tooltips and suggestion lists. Menus and the calendar get theirs from bits-ui.
import { autoUpdate, computePosition, flip, offset, shift } from '@floating-ui/dom';

const GAP = 4;
const MARGIN = 8;

/** A modal dialog covers and disables all that is outside it, so its popups must live inside. */
export function layerOf(anchor: Element | null | undefined): Element {
  return anchor?.closest('dialog') ?? document.body;
}

/** Puts a `position: fixed` popup on the given side of `anchor`, or on the other if only that has room. */
export async function positionPopup(popup: HTMLElement, anchor: Element, side: 'top' | 'bottom') {
  const { x, y } = await computePosition(anchor, popup, {
    strategy: 'fixed',
    placement: side,
    middleware: [
      offset(GAP),
      flip({ padding: MARGIN, crossAxis: false, fallbackStrategy: 'initialPlacement' }),
      // Where neither side has room, it covers its anchor rather than leave the window.
      shift({ padding: MARGIN, crossAxis: true }),
    ],
  });
  popup.style.left = `${x}px`;
  popup.style.top = `${y}px`;
}

/** Keeps a list under its input, and as wide, while either moves or grows. */
export function dropDownFrom(anchor: HTMLElement) {
  return (popup: HTMLElement) => {
    function update() {
      popup.style.width = `${anchor.offsetWidth}px`;
      void positionPopup(popup, anchor, 'bottom');
    }
    // A hint or error that appears above the input moves it without any event.
    return autoUpdate(anchor, popup, update, { animationFrame: true });
  };
}
