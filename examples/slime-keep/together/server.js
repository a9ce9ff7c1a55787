import { fileURLToPath } from 'node:url';
import { createServer } from 'chunkwright/server';
import { game } from './game.js';

const page = fileURLToPath(new URL('dist', import.meta.url));
const { builder } = await createServer({ game, page, port: Number(process.env.PORT ?? 2567) });
console.log(`Open this in two windows: ${builder}`);
