/*
 * Each command is its options and a function that returns an outcome: facts for --json, lines for a
 * person, and warnings. Parsing, help, printing and exit codes are here, once for all of them.
 */
import { parseArgs } from 'node:util';
import { version } from '../../package.json';
import { FormatError } from '../formats/index.ts';
import { StartError } from '../server/start-error.ts';
import { type Command, type Option, type OptionValues, UsageError } from './command.ts';
import { convert } from './convert.ts';
import { generate } from './generate.ts';
import { info } from './info.ts';
import { type Output, Progress } from './progress.ts';
import { backup, restore, serve } from './serve.ts';

const COMMANDS = new Map(Object.entries({ info, convert, generate, serve, backup, restore }));
const COMMON_OPTIONS: Readonly<Record<string, Option>> = {
  json: { help: 'print the result, or the error, as JSON' },
  help: { help: 'show this help' },
};
const EXIT_CODES = { done: 0, failed: 1, badUsage: 2 };

/** Results go to `stdout`; progress, warnings and errors to `stderr`. Returns the exit code. */
export async function runCommandLine(
  args: readonly string[],
  { stdout, stderr }: Record<'stdout' | 'stderr', Output>,
): Promise<number> {
  const progress = new Progress(stderr);
  const asJson = args.includes('--json');
  const [name, ...rest] = args.filter((arg) => arg !== '--json');
  const print = (output: Output, lines: readonly string[]): void => {
    // Names come from files, and must not reach a terminal as control codes.
    for (const line of lines) output.write(`${line.replace(/\p{Cc}/gu, '?')}\n`);
  };

  try {
    const command = COMMANDS.get(name === 'help' ? rest[0] : name);
    if (name === '--version' || name === '-v') print(stdout, [version]);
    else if (name === 'help' || args.includes('--help') || args.includes('-h')) {
      print(stdout, command ? commandHelp(name === 'help' ? rest[0] : name, command) : overview());
    } else if (!command) {
      throw new UsageError(
        `${name ? `There is no command "${name}".` : 'A command is missing.'} Choose from: ${[...COMMANDS.keys()].join(', ')}.`,
      );
    } else {
      const { operands, values } = parse(name, command, rest);
      const { facts, lines, warnings } = await command.run(operands, values, (label) =>
        progress.stage(label),
      );
      progress.clear();
      print(
        stderr,
        warnings.map((warning) => `warning: ${warning}`),
      );
      print(stdout, asJson ? [JSON.stringify({ ...facts, warnings })] : lines);
    }
    return EXIT_CODES.done;
  } catch (error) {
    progress.clear();
    if (!(error instanceof FormatError || error instanceof StartError || error instanceof UsageError))
      throw error;
    print(stderr, [`error: ${error.message}`]);
    if (asJson) print(stdout, [JSON.stringify({ error: error.message })]);
    if (!(error instanceof UsageError)) return EXIT_CODES.failed;
    print(stderr, [`See "chunkwright ${COMMANDS.has(name) ? `${name} ` : ''}--help".`]);
    return EXIT_CODES.badUsage;
  }
}

function parse(name: string, command: Command, args: string[]): { operands: string[]; values: OptionValues } {
  const options = Object.fromEntries(
    Object.entries(command.options).map(([flag, { value }]) => [
      flag,
      { type: value ? 'string' : 'boolean' } as const,
    ]),
  );
  // Strict parsing would refuse negative numbers, as in "--origin -64,0,-64".
  const { positionals, values } = parseArgs({ args, options, strict: false });
  for (const [flag, value] of Object.entries(values)) {
    if (!Object.hasOwn(options, flag)) throw new UsageError(`"${name}" has no option --${flag}.`);
    if (typeof value !== options[flag].type) {
      throw new UsageError(`--${flag} ${value === true ? 'needs a value' : 'takes no value'}.`);
    }
  }
  if (positionals.length !== command.operands.length) {
    throw new UsageError(
      `"${name}" takes ${command.operands.join(' and ') || 'only options'}, but got ${positionals.length} file names.`,
    );
  }
  return { operands: positionals, values };
}

function columns(rows: readonly (readonly string[])[]): string[] {
  const width = Math.max(...rows.map(([first]) => first.length));
  return rows.map(([first, second]) => `  ${first.padEnd(width)}  ${second}`);
}

function overview(): string[] {
  return [
    'Usage: chunkwright COMMAND [OPTIONS]',
    '',
    ...columns(
      [...COMMANDS].map(([name, { operands, summary }]) => [[name, ...operands].join(' '), summary]),
    ),
    '',
    'Reads .vox, .schem, .litematic, .schematic, .nbt, .mcstructure, glTF, GLB, OBJ and PNG or JPEG heightmaps,',
    'and Minecraft Java saves: a folder, a zip or a .mca file. info and --pack read resource packs.',
    'Each command takes --json, and lists its other options with --help. --version prints the version.',
  ];
}

function commandHelp(name: string, { operands, summary, options }: Command): string[] {
  const rows = Object.entries({ ...options, ...COMMON_OPTIONS }).map(([flag, { value = '', help }]) => [
    `--${flag} ${value}`,
    help,
  ]);
  return [`Usage: chunkwright ${[name, ...operands].join(' ')} [OPTIONS]`, '', summary, '', ...columns(rows)];
}
