const DRAGGED_PARTS = '.tp-sldv_t, .tp-txtv_k';
const SLOP_PIXELS = 8;

/**
 * Lets a finger scroll the panel from a slider, which would otherwise jump at the first touch. The sliders get
 * no touches. They get a drag that turns out to be sideways as that of a mouse.
 */
export function scrollOverSliders(panel: HTMLElement): void {
  let start: Touch | undefined;
  let gesture: 'unknown' | 'slide' | 'scroll' = 'unknown';
  const onTouch = (event: TouchEvent): void => {
    const part = (event.target as Element).closest(DRAGGED_PARTS);
    if (!part) return;
    event.stopPropagation();
    const [touch] = event.changedTouches;
    const send = (type: string, { clientX, clientY }: Touch): boolean =>
      part.dispatchEvent(new MouseEvent(type, { clientX, clientY, bubbles: true }));
    if (event.type === 'touchstart' || !start) return void ([start, gesture] = [touch, 'unknown']);
    const [across, down] = [touch.clientX - start.clientX, touch.clientY - start.clientY].map(Math.abs);
    if (gesture === 'unknown' && Math.max(across, down) > SLOP_PIXELS) {
      gesture = across > down ? 'slide' : 'scroll';
      if (gesture === 'slide') send('mousedown', start);
    }
    if (gesture === 'slide') send(event.type === 'touchmove' ? 'mousemove' : 'mouseup', touch);
  };
  for (const type of ['touchstart', 'touchmove', 'touchend', 'touchcancel'] as const)
    panel.addEventListener(type, onTouch, { capture: true, passive: true });
}
