import { joinWorld } from 'chunkwright/net';
import { createView } from '../view.js';

const world = await joinWorld(location.href, { name: prompt('Your name?') || 'Guest' });
const view = await createView(world, (direction) => world.send('click', direction));
world.on('message', ({ type, data }) => view.show(type, data));
window.game = view;
