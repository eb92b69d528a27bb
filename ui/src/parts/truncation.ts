/** Shows the whole of any `.truncate` text on hover, but only when it is cut short. */
export function revealTruncatedText() {
  document.addEventListener('pointerover', ({ target }) => {
    const text = target instanceof Element ? target.closest<HTMLElement>('.truncate') : null;
    if (!text) return;
    if (text.scrollWidth > text.clientWidth) text.title = text.innerText;
    else text.removeAttribute('title');
  });
}
