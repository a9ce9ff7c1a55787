import { openWorld } from 'chunkwright';
import { generator } from './level.js';
import { setUp } from './rules.js';
import { createView } from './view.js';

const world = await openWorld({ id: 'slime-keep', generator });
const click = setUp(world, (event, position) => view.show(event, position));
const view = await createView(world, (direction) => click(view.player.entity, direction), 'player');
window.game = view;
