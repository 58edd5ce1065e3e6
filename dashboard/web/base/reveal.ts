/** Scrolls a frame until something in it shows. `scrollIntoView` would move the window too, away from what is being read. */
export function reveal(element: Element | null | undefined, frame: Element | null | undefined): void {
  if (!element || !frame) return;
  const box = element.getBoundingClientRect();
  const { top, bottom, left, right, width, height } = frame.getBoundingClientRect();
  if (box.top < top || box.bottom > bottom) frame.scrollTop += box.top - top - height / 3;
  if (box.left < left || box.right > right) frame.scrollLeft += box.left - left - width / 3;
}
