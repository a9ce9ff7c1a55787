/* What the operator learns: metrics for Prometheus, and a log of faults. Neither has a link or a player's words. */
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { messageOf } from '../base/check.ts';
import type { RoomOptions } from './room/index.ts';

type RoomEvent = Parameters<NonNullable<RoomOptions['observe']>>[0];

const TOKENS = /[\w-]+\.[\w-]{32}(?![\w-])/g;
/** A fault that goes on is logged once in this time. */
const REPEAT_MILLISECONDS = 10_000;
const MAX_LINES = 100;
const COMMIT_BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5];

/** Node's own figures are gathered for as long as the process lives, so all its servers share them. */
let processMetrics: Registry | undefined;

export class Monitor {
  readonly registry: Registry;

  readonly #write: (line: string) => void;
  readonly #logged = new Set<string>();
  #logStart = 0;
  readonly #own = new Registry();
  readonly #worlds = new Gauge(this.#metric('worlds_open', 'Worlds that this process runs.'));
  readonly #players = new Gauge(this.#metric('players', 'Players who are connected to this process.'));
  readonly #edits = new Counter(this.#metric('edits_total', 'Edits that were accepted.'));
  readonly #refused = new Counter(this.#metric('edits_refused_total', 'Edits that were refused.'));
  readonly #dropped = new Counter(this.#metric('players_dropped_total', 'Players whom the server dropped.'));
  readonly #failures = new Counter(this.#metric('failures_total', 'Failed commits, and errors of the game.'));
  readonly #sent = new Counter(this.#metric('sent_bytes_total', 'Bytes of messages to players.'));
  readonly #received = new Counter(this.#metric('received_bytes_total', 'Bytes of messages from players.'));
  readonly #commits = new Histogram({
    ...this.#metric('commit_seconds', 'The time that the database takes to commit.'),
    buckets: COMMIT_BUCKETS,
  });

  constructor(write = (line: string): void => console.error(line)) {
    this.#write = write;
    if (!processMetrics) collectDefaultMetrics({ register: (processMetrics = new Registry()) });
    this.registry = Registry.merge([processMetrics, this.#own]);
  }

  log(text: string): void {
    if (performance.now() > this.#logStart + REPEAT_MILLISECONDS) {
      this.#logged.clear();
      this.#logStart = performance.now();
    }
    const line = text.replace(TOKENS, '[link]').replace(/\s*\p{Cc}+\s*/gu, ' ');
    if (this.#logged.has(line) || this.#logged.size >= MAX_LINES) return;
    this.#logged.add(line);
    this.#write(line);
  }

  observe(event: RoomEvent): void {
    switch (event.kind) {
      case 'sent':
        return this.#sent.inc(event.bytes);
      case 'received':
        return this.#received.inc(event.bytes);
      case 'edit':
        return this.#edits.inc();
      case 'refused':
        return this.#refused.inc();
      case 'commit':
        return this.#commits.observe(event.seconds);
      case 'opened':
      case 'closed':
        return this.#worlds.inc(event.kind === 'opened' ? 1 : -1);
      case 'joined':
      case 'left':
        return this.#players.inc(event.kind === 'joined' ? 1 : -1);
      case 'dropped':
        return this.#dropped.inc();
      case 'failure':
        this.#failures.inc();
        return this.log(`World ${event.worldId}: ${messageOf(event.error)}`);
    }
  }

  #metric(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `chunkwright_${name}`, help, registers: [this.#own] };
  }
}
