import { readFile } from 'node:fs/promises';
import { messageOf } from '../base/check.ts';
import { isLoopback } from '../server/addresses.ts';
import * as server from '../server/index.ts';
import { starting } from '../server/start-error.ts';
import {
  type Command,
  numberOption,
  type Option,
  type OptionValues,
  type Outcome,
  textOption,
  UsageError,
} from './command.ts';
import { GENERATOR_OPTIONS, generatorOf } from './generate.ts';
import { openSaveAt, SAVE_OPTIONS } from './minecraft-saves.ts';

/** A database that hangs must not keep a server from ending. */
const DRAIN_SECONDS = 20;

const DATABASE_OPTIONS: Readonly<Record<string, Option>> = {
  data: { value: 'DIR', help: 'the folder of the SQLite file (chunkwright-data)' },
  postgres: { value: 'URL', help: 'use PostgreSQL instead' },
};

const databaseOf = (values: OptionValues): server.DatabaseOptions => ({
  data: textOption(values, 'data'),
  postgres: textOption(values, 'postgres'),
});

export const serve: Command = {
  summary: 'Serve the playground and shared worlds, and print the links to them.',
  operands: [],
  options: {
    port: { value: 'N', help: 'the port (2567), or 0 for any that is free' },
    host: { value: 'ADDRESS', help: 'where to listen (127.0.0.1); 0.0.0.0 lets other machines in' },
    cert: { value: 'FILE', help: 'a certificate chain in PEM, to serve HTTPS' },
    key: { value: 'FILE', help: "the certificate's key" },
    url: { value: 'URL', help: "the page's address behind a proxy" },
    origins: { value: 'URL,…', help: 'other sites whose pages may join' },
    page: { value: 'DIR', help: 'a folder to serve instead of the playground' },
    ...DATABASE_OPTIONS,
    redis: { value: 'URL', help: 'share the worlds with other processes; needs --postgres' },
    'process-url': { value: 'URL', help: 'with --redis, the address of this process alone' },
    'max-players': { value: 'N', help: 'in one world (256)' },
    'max-worlds': { value: 'N', help: 'that uploads may bring the server to (100)' },
    world: {
      value: 'ID',
      help: 'the world whose links are printed (home); a new one takes the options below',
    },
    ...GENERATOR_OPTIONS,
    minecraft: {
      value: 'SAVE',
      help: 'host a Java save, in a world of its own: a folder, a zip or a .mca file',
    },
    ...SAVE_OPTIONS,
    'terrain-folder': { value: 'DIR', help: 'where its regions are copied (terrain, in the data folder)' },
  },

  async run(_, values) {
    const hasTerrain = Object.keys(GENERATOR_OPTIONS).some((flag) => flag in values);
    const host = textOption(values, 'host');
    const path = textOption(values, 'minecraft');
    if (path !== undefined && hasTerrain)
      throw new UsageError("--minecraft brings its own terrain, so give no generator's options.");
    if (path === undefined && 'dimension' in values) throw new UsageError('--dimension needs --minecraft.');
    const minecraft = path === undefined ? undefined : await openSaveAt(path, values);
    // The world 'home' may well exist already, on other terrain.
    const id = textOption(values, 'world') ?? (minecraft && `minecraft-${minecraft.fingerprint.slice(0, 8)}`);
    const running = await server.createServer({
      ...databaseOf(values),
      port: numberOption(values, 'port', 0, 65_535),
      host,
      tls: await certificateOf(values),
      url: textOption(values, 'url'),
      origins: textOption(values, 'origins')?.split(','),
      page: textOption(values, 'page'),
      redis: textOption(values, 'redis'),
      processUrl: textOption(values, 'process-url'),
      limits: {
        players: numberOption(values, 'max-players', 1, 1e6),
        worlds: numberOption(values, 'max-worlds', 1, 1e9),
      },
      terrainFolder: textOption(values, 'terrain-folder'),
      world: { id, minecraft, generator: hasTerrain ? generatorOf(values) : undefined },
    });
    drainOnSignal(running);
    const { owner, builder, visitor, url, port } = running;
    const isExposed = url.startsWith('http:') && !isLoopback(new URL(url).hostname);
    return {
      facts: { owner, builder, visitor, url, port },
      lines: [
        'Whoever has one of these links can join. Keep the first to yourself.',
        `  Owner    ${owner}`,
        `  Builder  ${builder}`,
        `  Visitor  ${visitor}`,
      ],
      warnings: [
        ...(minecraft?.warnings ?? []),
        ...(isExposed
          ? [
              'Without HTTPS, browsers on other machines have no WebGPU, and links travel unencrypted. Give --cert and --key, or a proxy and --url.',
            ]
          : []),
      ],
    };
  },
};

async function certificateOf(values: OptionValues): Promise<server.ServerOptions['tls']> {
  const [cert, key] = [textOption(values, 'cert'), textOption(values, 'key')];
  if (cert === undefined && key === undefined) return undefined;
  if (cert === undefined || key === undefined) throw new UsageError('Give both --cert and --key.');
  return starting('The certificate cannot be read', async () => ({
    cert: await readFile(cert),
    key: await readFile(key),
  }));
}

/** A second signal changes nothing, because npm passes on a Ctrl+C that has already arrived. */
function drainOnSignal(running: server.WorldServer): void {
  const fail = (reason: unknown): void => {
    console.error(`error: The server did not stop cleanly. ${messageOf(reason)}`);
    process.exit(1);
  };
  const drain = (): void => {
    setTimeout(fail, 1000 * DRAIN_SECONDS, `It was still busy after ${DRAIN_SECONDS} s.`);
    running.close().then(() => process.exit(0), fail);
  };
  process.on('SIGTERM', drain).on('SIGINT', drain);
}

const copied = (verb: string, summary: server.BackupSummary): Outcome => ({
  facts: { ...summary },
  lines: [
    `${verb} ${summary.worlds} ${summary.worlds === 1 ? 'world' : 'worlds'} and ${summary.links} links.`,
  ],
  warnings: [],
});

export const backup: Command = {
  summary: "Copy a server's worlds and links into a new file. It may be running.",
  operands: ['OUT'],
  options: DATABASE_OPTIONS,
  run: async ([file], values) => copied('Backed up', await server.backUp(file, databaseOf(values))),
};

export const restore: Command = {
  summary: 'Fill an empty data folder or database from a backup.',
  operands: ['FILE'],
  options: DATABASE_OPTIONS,
  run: async ([file], values) => copied('Restored', await server.restore(file, databaseOf(values))),
};
