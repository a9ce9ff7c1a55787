import skyCode from '../../../shaders/sky.wgsl?raw';
import { SUN_AXIS } from '../scene/daylight.ts';
import type { Drawing } from '../gpu/drawing.ts';
import type { Pipelines } from '../gpu/pipelines.ts';

const PLAIN_GRID = 28;

/** Draws after the solid world, so that only the pixels which it left open are shaded. */
export function drawSky({ pass, tally }: Drawing, pipelines: Pipelines, hasStars: boolean): void {
  const { isFine } = pipelines;
  const isPlainNight = hasStars && !isFine;
  pass.setPipeline(
    pipelines.render(isPlainNight ? 'night sky' : 'sky', () => ({
      code: `const SUN_AXIS = vec3f(${SUN_AXIS.join()});\nconst GRID = ${PLAIN_GRID};\n${skyCode}`,
      vertex: isFine ? 'skyVertex' : 'plainSkyVertex',
      fragment: isFine ? 'skyFragment' : 'plainSkyFragment',
      layouts: [],
      constants: { NIGHT: Number(isPlainNight) },
      primitive: { topology: 'triangle-strip' },
      mode: 'backdrop',
    })),
  );
  if (isFine) pass.draw(3);
  else pass.draw(2 * (PLAIN_GRID + 1), PLAIN_GRID);
  tally.calls++;
}
