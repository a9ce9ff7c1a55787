import skyCode from '../../shaders/sky.wgsl?raw';
import { SUN_AXIS } from './daylight.ts';
import type { Drawing } from './drawing.ts';
import type { Pipelines } from './pipelines.ts';

/** Draws after the solid world, so that only the pixels which it left open are shaded. */
export function drawSky({ pass, tally }: Drawing, pipelines: Pipelines): void {
  pass.setPipeline(
    pipelines.render('sky', () => ({
      code: `const SUN_AXIS = vec3f(${SUN_AXIS.join()});\n${skyCode}`,
      vertex: 'skyVertex',
      fragment: 'skyFragment',
      layouts: [],
      mode: 'backdrop',
    })),
  );
  pass.draw(3);
  tally.calls++;
}
