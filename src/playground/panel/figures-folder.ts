import type { Engine } from 'chunkwright';
import type { FolderApi } from 'tweakpane';

const count = (value: number): string => value.toLocaleString('en');
const mebibytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(1);
const milliseconds = (time: number): string => `${time.toFixed(time < 10 ? 2 : 0)} ms`;

const FIGURES: Readonly<Record<string, (engine: Engine) => string>> = {
  Position: ({ camera }) => camera.position.map(Math.floor).join(', '),
  'Frame time': ({ stats }) => milliseconds(stats.frameTime),
  'Drawn at': ({ canvas, stats }) => `${canvas.width} × ${canvas.height}, ${stats.quality}`,
  'View reaches': ({ stats }) => `${count(stats.viewDistance)} blocks`,
  'Main thread': ({ stats }) => milliseconds(stats.mainThreadTime),
  'Mesh time': ({ stats }) => milliseconds(stats.meshTime),
  Chunks: ({ stats }) => count(stats.chunks),
  Quads: ({ stats }) => count(stats.quads),
  'Quads drawn': ({ stats }) => count(stats.drawnQuads),
  'Draw calls': ({ stats }) => count(stats.drawCalls),
  'Buffer use': ({ stats }) => `${mebibytes(stats.geometryBytes)} of ${mebibytes(stats.bufferBytes)} MiB`,
  'GPU memory': ({ stats }) => `${mebibytes(stats.gpuBytes)} MiB`,
  'Voxel memory': ({ stats }) => `${mebibytes(stats.voxelBytes)} MiB`,
  Adapter: ({ isSoftware }) => (isSoftware ? 'software' : 'hardware'),
};

export function fillFiguresFolder(folder: FolderApi, engine: Engine): void {
  for (const [label, read] of Object.entries(FIGURES)) {
    const figure = {
      get text(): string {
        return read(engine);
      },
    };
    folder.addBinding(figure, 'text', { label, readonly: true, interval: 500 });
  }
}
