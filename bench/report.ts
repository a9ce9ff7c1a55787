export type Cell = string | number;

/** What a suite in bench/suites exports. */
export interface Suite {
  run(report: Report): Promise<void>;
}

function format(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  const digits = Number.isInteger(cell) || Math.abs(cell) >= 100 ? 0 : Math.abs(cell) >= 10 ? 1 : 2;
  return cell.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

/** Prints a suite's figures, and keeps track of the targets that it misses. */
export class Report {
  readonly missed: string[] = [];

  heading(text: string): void {
    console.log(`\n## ${text}\n`);
  }

  note(text: string): void {
    console.log(text);
  }

  /** One figure on a line of its own. */
  row(label: string, value: Cell, unit = ''): void {
    console.log(`${label}: ${format(value)} ${unit}`.trimEnd());
  }

  /** A Markdown table, whose columns are the keys of the first row. */
  table(rows: readonly Readonly<Record<string, Cell>>[]): void {
    const columns = Object.keys(rows[0]);
    const lines = [columns, ...rows.map((row) => columns.map((column) => format(row[column])))];
    const widths = columns.map((_, column) => Math.max(...lines.map((line) => line[column].length)));
    const rule = widths.map((width) => '-'.repeat(width));
    for (const line of lines.toSpliced(1, 0, rule)) {
      const cells = line.map((text, column) =>
        column ? text.padStart(widths[column]) : text.padEnd(widths[0]),
      );
      console.log(`| ${cells.join(' | ')} |`);
    }
    console.log();
  }

  atLeast(label: string, value: number, target: number, unit = '×'): void {
    this.#target(value >= target, `${label}: ${format(value)}${unit} (at least ${target}${unit})`);
  }

  atMost(label: string, value: number, target: number, unit = '×'): void {
    // A negative time or size is a broken measurement, not a good one.
    this.#target(
      value >= 0 && value <= target,
      `${label}: ${format(value)}${unit} (at most ${target}${unit})`,
    );
  }

  #target(met: boolean, text: string): void {
    console.log(`${met ? 'met   ' : 'MISSED'} ${text}`);
    if (!met) this.missed.push(text);
  }
}
