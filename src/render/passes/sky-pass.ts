import skyCode from '../../../shaders/sky.wgsl?raw';
import { SUN_AXIS } from '../scene/daylight.ts';
import type { Drawing } from '../gpu/drawing.ts';
import type { Pipelines } from '../gpu/pipelines.ts';

const PLAIN_GRID = 28;

export function compileSky(pipelines: Pipelines, hasStars: boolean): GPURenderPipeline | undefined {
  const { isFine } = pipelines;
  const isPlainNight = hasStars && !isFine;
  return pipelines.render(isPlainNight ? 'night sky' : 'sky', () => ({
    code: `const SUN_AXIS = vec3f(${SUN_AXIS.join()});\nconst GRID = ${PLAIN_GRID};\n${skyCode}`,
    vertex: isFine ? 'skyVertex' : 'plainSkyVertex',
    fragment: isFine ? 'skyFragment' : 'plainSkyFragment',
    layouts: [],
    constants: { NIGHT: isPlainNight },
    primitive: { topology: 'triangle-strip' },
    mode: 'backdrop',
  }));
}

/** Draws after the solid world, so that only the pixels which it left open are shaded. */
export function drawSky({ pass, tally }: Drawing, pipelines: Pipelines, hasStars: boolean): void {
  const pipeline = compileSky(pipelines, hasStars);
  if (!pipeline) return;
  pass.setPipeline(pipeline);
  if (pipelines.isFine) pass.draw(3);
  else pass.draw(2 * (PLAIN_GRID + 1), PLAIN_GRID);
  tally.calls++;
}
