import type { WorldInfo } from 'chunkwright';
import type { Playground } from '../context.ts';
import { messageOf } from '../dom.ts';

/**
 * Other terrain is another world, which can look just like this one with the build gone. The function that
 * this returns makes such a change, says what happened, and offers the ways out.
 */
export function explainLeftBuilds({
  engine,
  notify,
  offer,
}: Playground): (change: () => Promise<void>) => Promise<void> {
  const { saves } = engine;
  /** The build that was left. It stays the same through a drag, which passes many worlds. */
  let left: { world: WorldInfo; at: number } | undefined;
  let withdraw: (() => void) | undefined;
  let changes = 0;
  const forget = (): void => {
    withdraw?.();
    left = withdraw = undefined;
  };
  engine.on('worldChanged', () => changes === 0 && forget());

  const bringAlong = async ({ id, name }: WorldInfo): Promise<void> => {
    const copy = await saves.carry(id, engine.generator);
    await saves.open(copy.id);
    notify(
      `Your build is on the new terrain, in “${copy.name}”, at its old height. “${name}” stays as it was.`,
    );
  };
  const explain = (world: WorldInfo): void => {
    const { editedChunks, name } = saves.current;
    const here =
      editedChunks > 0 ? `This terrain has its own world, “${name}”.` : 'New terrain is a new world.';
    const attempt = (work: Promise<void>): void =>
      void work.catch((error) => notify(messageOf(error), 'error'));
    withdraw?.();
    withdraw = offer(`${here} Your build is safe in “${world.name}”.`, {
      'Go back': () => attempt(saves.open(world.id)),
      'Bring my build along': () => attempt(bringAlong(world)),
      'Stay here': forget,
    });
  };

  return async (change) => {
    const { current } = saves;
    if (current.editedChunks > 0 && (!left || current.edited > left.at))
      left = { world: current, at: Date.now() };
    changes++;
    try {
      await change();
    } finally {
      changes--;
    }
    if (left?.world.id !== saves.current.id) return left && explain(left.world);
    if (changes === 0) forget();
  };
}
