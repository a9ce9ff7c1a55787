import type { Camera } from 'chunkwright';
import type { Playground } from '../context.ts';
import { element, isTouchScreen, update } from '../dom.ts';
import { CAMERA_NAMES } from '../options.ts';
import { iconButton, nameWithKey } from './buttons.ts';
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
  const fly = iconButton('fly', 'Fly', () => (character.flying = !character.flying));
  const settings = iconButton('sliders', 'Panel', () => (panel.hidden = !panel.hidden));
  const camera = iconButton('camera', 'Change camera', nextCamera);
  const help = iconButton('help', 'Controls', () => showHelp(playground));
  engine.on('frame', () => {
    nameWithKey(fly, 'Fly', player, 'fly');
    nameWithKey(camera, 'Change camera', player, 'camera');
    nameWithKey(help, 'Controls', player, 'help');
    nameWithKey(settings, 'Panel', player, 'panel');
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
    camera,
    ...(isTouchScreen() ? [tiltButton(playground)] : []),
    help,
    settings,
  );
}
