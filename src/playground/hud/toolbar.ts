import type { Camera } from 'chunkwright';
import type { Playground } from '../context.ts';
import { element, isTouchScreen, update } from '../dom.ts';
import { CAMERA_NAMES } from '../options.ts';
import { iconButton } from './buttons.ts';
import { showHelp } from './help.ts';

function tiltButton({ player, notify }: Playground): HTMLButtonElement {
  const toggle = async (): Promise<void> => {
    const wanted = button.ariaPressed !== 'true';
    const isOn = await player.useOrientation(wanted);
    button.ariaPressed = String(isOn);
    if (isOn) notify('Turn your device to look around.');
    else if (wanted) notify('The browser did not allow use of the motion sensors.', 'warning');
  };
  const button = iconButton('tilt', 'Look by turning the device', () => void toggle());
  return button;
}

export function createToolbar(playground: Playground, panel: HTMLElement): HTMLElement {
  const { engine, player } = playground;
  const { character } = player;
  const modes = Object.keys(CAMERA_NAMES) as Camera['mode'][];
  const nextCamera = (): void =>
    player.setCameraMode(modes[(modes.indexOf(engine.camera.mode) + 1) % modes.length]);

  const undo = iconButton('undo', 'Undo (Ctrl+Z)', () => engine.world.history.undo());
  const redo = iconButton('redo', 'Redo (Ctrl+Y)', () => engine.world.history.redo());
  const fly = iconButton('fly', 'Fly (F)', () => (character.flying = !character.flying));
  const settings = iconButton('sliders', 'Panel (P)', () => (panel.hidden = !panel.hidden));
  engine.on('frame', () => {
    update(undo, 'disabled', !engine.world.history.canUndo);
    update(redo, 'disabled', !engine.world.history.canRedo);
    update(fly, 'ariaPressed', String(character.flying));
    update(settings, 'ariaPressed', String(!panel.hidden));
  });
  return element(
    'nav',
    { className: 'toolbar' },
    undo,
    redo,
    fly,
    iconButton('camera', 'Change camera (V)', nextCamera),
    ...(isTouchScreen() ? [tiltButton(playground)] : []),
    iconButton('help', 'Controls (H)', showHelp),
    settings,
  );
}
