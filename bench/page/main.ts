import { createTerrainGenerator, Engine } from 'chunkwright';

const canvas = document.querySelector('canvas');
const start = async (options) => (window.engine = await Engine.create({ canvas, store: false, ...options }));
Object.assign(window, { start, createTerrainGenerator });
