import type { Engine } from 'chunkwright';
import type { Playground } from '../context.ts';
import { element, isTouchScreen, update } from '../dom.ts';
import { keyFor } from './keys.ts';

/** Streaming behind a walking player is not worth a mention. */
const SHOW_PROGRESS_BELOW = 0.9;

export function createProgress(engine: Engine): HTMLElement {
  const bar = element('progress', { ariaLabel: 'Loading the world' });
  const label = element('span');
  const chip = element('div', { className: 'chip loading' }, bar, label);
  engine.on('frame', () => {
    const { progress } = engine.stats;
    update(chip, 'hidden', progress >= (chip.hidden ? SHOW_PROGRESS_BELOW : 1));
    if (chip.hidden) return;
    update(bar, 'value', progress);
    update(label, 'textContent', `Loading ${Math.floor(progress * 100)}%`);
  });
  return chip;
}

/** Says how to fly, the first time that the player takes off. */
export function explainFlying({ engine, player, notify }: Playground): void {
  let wasFlying: boolean | undefined;
  const unsubscribe = engine.on('frame', () => {
    const { flying } = player.character;
    if (flying && wasFlying === false) {
      notify(
        isTouchScreen()
          ? 'Flying: the arrows rise and sink.'
          : `Flying: ${keyFor(player, 'jump')} rises, ${keyFor(player, 'descend')} sinks, ${keyFor(player, 'sprint')} is fast.`,
      );
      unsubscribe();
    }
    wasFlying = flying;
  });
}

/** The crosshair, and a line that says how to take hold of the present camera. */
export function createGuidance({ engine, player, shared }: Playground): HTMLElement[] {
  const { camera, canvas } = engine;
  const crosshair = element('div', { className: 'crosshair' });
  const prompt = element('div', { className: 'prompt' });
  const learnt = new Set<string>();
  const isTouch = isTouchScreen();
  let hasGamepad = false;
  window.addEventListener('gamepadconnected', () => (hasGamepad = true));
  canvas.addEventListener('mousemove', () => (hasGamepad = false));
  const advice = (): string => {
    if (isTouch && shared?.me.role === 'visitor') return 'Drag to look';
    if (isTouch) return `Drag to look · Tap to ${player.tapMode === 'break' ? 'dig' : 'build'}`;
    if (camera.mode !== 'first-person') return 'Drag to turn · Scroll to zoom';
    return 'Click to play';
  };
  canvas.addEventListener('pointerdown', () => learnt.add(advice()));
  document.addEventListener('pointerlockchange', () => learnt.delete('Click to play'));

  engine.on('frame', () => {
    const isLocked = document.pointerLockElement === canvas;

    const usesCursor =
      !isLocked && !hasGamepad && (camera.mode !== 'first-person' || player.tool !== undefined);
    update(crosshair, 'hidden', usesCursor || !player.enabled);
    update(canvas.style, 'cursor', usesCursor ? 'crosshair' : 'pointer');
    update(prompt, 'textContent', advice());
    update(prompt, 'hidden', isLocked || hasGamepad || player.tool !== undefined || learnt.has(advice()));
  });
  return [crosshair, prompt];
}
