// Tooltips on hover and on keyboard focus.
import type { Attachment } from 'svelte/attachments';
import { layerOf, positionPopup } from './floating';

const SHOW_DELAY_MS = 350;
// Long enough to move the pointer onto the tooltip, as WCAG 1.4.13 asks.
const HIDE_DELAY_MS = 100;

/** `{@attach tooltip(text)}`. For the eye only: give the element a label or description too. */
export function tooltip(text: string | null | undefined): Attachment<HTMLElement> {
  return (anchor) => {
    if (!text) return;
    let bubble: HTMLElement | undefined;
    let timer: number | undefined;

    function show() {
      clearTimeout(timer);
      if (bubble) return;
      bubble = document.createElement('div');
      bubble.className = 'tooltip';
      bubble.textContent = text ?? '';
      bubble.setAttribute('aria-hidden', 'true');
      bubble.onpointerenter = show;
      bubble.onpointerleave = hideSoon;
      layerOf(anchor).append(bubble);
      void positionPopup(bubble, anchor, 'top');
      addEventListener('keydown', hide, true);
      addEventListener('scroll', hide, true);
    }

    function hide() {
      clearTimeout(timer);
      bubble?.remove();
      bubble = undefined;
      removeEventListener('keydown', hide, true);
      removeEventListener('scroll', hide, true);
    }

    function after(delay: number, action: () => void) {
      clearTimeout(timer);
      timer = window.setTimeout(action, delay);
    }

    const hideSoon = () => after(HIDE_DELAY_MS, hide);
    const showSoon = () => after(SHOW_DELAY_MS, show);
    const listeners = Object.entries({
      pointerenter: showSoon,
      pointerleave: hideSoon,
      pointerdown: hide,
      focusin: () => anchor.matches(':focus-visible, :has(:focus-visible)') && showSoon(),
      focusout: hide,
    });

    for (const [name, listener] of listeners) anchor.addEventListener(name, listener);
    return () => {
      hide();
      for (const [name, listener] of listeners) anchor.removeEventListener(name, listener);
    };
  };
}
