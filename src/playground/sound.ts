import { Sounds } from 'chunkwright';
import type { Playground } from './context.ts';
import { iconButton, ICONS, nameWithKey } from './hud/buttons.ts';
import { actionOf } from './hud/keys.ts';
import { addLiveControl } from './panel/settings-controls.ts';
import { remembered } from './preferences.ts';

/** The world's sounds, with a mute and a volume that the browser remembers. */
export function mount({ engine, player, toolbar, section, addKeys }: Playground): Sounds {
  const sounds = new Sounds(engine, { player });
  const [setMuted, setVolume] = [remembered('sound', sounds, 'muted'), remembered('sound', sounds, 'volume')];
  const toggle = (): void => setMuted(!sounds.muted);
  const button = iconButton('sound', 'Mute', toggle);
  toolbar.insertBefore(button, toolbar.querySelector('[title^=Controls]'));
  engine.on('frame', () => {
    nameWithKey(button, 'Mute', player, 'mute');
    if (button.ariaPressed === String(sounds.muted)) return;
    button.ariaPressed = String(sounds.muted);
    button.querySelector('path')!.setAttribute('d', ICONS[sounds.muted ? 'muted' : 'sound']);
  });
  addKeys((event) => {
    const isMute = actionOf(player, event) === 'mute';
    if (isMute && !event.repeat) toggle();
    return isMute;
  });
  addLiveControl(
    section('Controls'),
    engine,
    { get: () => Math.round(sounds.volume * 100), set: (percent) => setVolume(percent / 100) },
    { label: 'Volume', min: 0, max: 100, step: 1, index: 0 },
  );
  return sounds;
}
