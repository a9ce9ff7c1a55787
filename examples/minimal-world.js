// An endless world to walk and build in. Edits are saved in the browser.
import { Engine, Player } from 'chunkwright';

const canvas = document.body.appendChild(document.createElement('canvas'));
canvas.style.cssText = 'position: fixed; inset: 0; width: 100%; height: 100%';

export const engine = await Engine.create({ canvas });
export const player = new Player(engine);
