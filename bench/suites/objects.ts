import { withBuiltPage } from '../built-page.ts';
import type { Report } from '../report.ts';

export async function run(report: Report): Promise<void> {
  report.heading('Objects that all move and turn in every frame');
  await withBuiltPage(async (open) => {
    const page = await open();
    await page.setViewportSize({ width: 160, height: 90 });
    const measure = (count: number) => page.evaluate((count) => moveObjects(count), count);
    const [few, many] = [await measure(10), await measure(10_000)];
    const row = (Contender: string, { moving, drawing, total }: typeof many.own) => ({
      Contender,
      'Moving, ms': moving,
      'Drawing, ms': drawing,
      'Both, ms': total,
    });
    report.table([
      row('10 objects and a world', few.own),
      row('10,000 objects and a world', many.own),
      row('three.js, 10 instances', few.other),
      row('three.js, 10,000 instances', many.other),
    ]);
    report.row('Draws in a frame with 10 objects', few.draws);
    report.atMost('Draws in a frame with 10,000', many.draws, few.draws, '');
    report.row(
      'Whole frame ÷ that of three.js, which draws no world',
      many.own.total / many.other.total,
      '×',
    );
    // What a frame costs with 10 objects is the world's, and each renderer's own.
    const added = (side: 'own' | 'other') => many[side].total - few[side].total;
    report.atMost('Main thread for 10,000 objects ÷ three.js', added('own') / added('other'), 1.5);
  });
}
