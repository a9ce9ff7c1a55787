/*
 * Colyseus finds a world's room through Redis. Beside that, each process says there where it can be reached,
 * so that a player whose process dies knows others to ask, even without a load balancer. When one
 * falls silent, the others have Colyseus check it, which removes its rooms if it does not answer.
 */
import { matchMaker } from '@colyseus/core';
import { RedisDriver } from '@colyseus/redis-driver';
import { RedisPresence } from '@colyseus/redis-presence';
import { Redis } from 'ioredis';
import { starting } from './start-error.ts';

/** A sorted set of each process's id and URL, by when each was last announced. */
const PROCESSES_KEY = 'chunkwright:processes';
const ANNOUNCE_MILLISECONDS = 1000;
const SILENT_MILLISECONDS = 2000;
const RETRY_MILLISECONDS = 250;

export class Cluster {
  readonly presence: RedisPresence;
  readonly driver: RedisDriver;
  /** The URLs of the other processes. */
  others: string[] = [];

  readonly #redis: Redis;
  #entry = '';
  #timer: NodeJS.Timeout | undefined;

  static connect(url: string): Promise<Cluster> {
    return starting('Redis cannot be used', async () => {
      if (!/^rediss?:\/\//.test(url)) throw new Error('Its URL must begin with redis://.');
      // Commands wait out an outage. Colyseus leaves some unawaited, and their failure would end the process.
      const redis = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => RETRY_MILLISECONDS });
      try {
        await new Promise((resolve, reject) => redis.once('ready', resolve).on('error', reject));
      } catch (error) {
        redis.disconnect();
        throw error;
      }
      return new Cluster(redis);
    });
  }

  private constructor(redis: Redis) {
    this.#redis = redis;
    this.presence = new RedisPresence(redis);
    this.driver = new RedisDriver(redis);
  }

  get isConnected(): boolean {
    return this.#redis.status === 'ready';
  }

  async announce(url: string): Promise<void> {
    this.#entry = `${matchMaker.processId} ${url}`;
    // A Redis that has restarted may have forgotten the rooms, whose worlds nobody else could then open.
    this.#redis.on('ready', () => matchMaker.restoreMissingRoomCaches().catch(() => {}));
    this.#timer = setInterval(() => this.#refresh().catch(() => {}), ANNOUNCE_MILLISECONDS).unref();
    await this.#refresh();
  }

  /** Before a join. Redis sees at once that a process was killed, where the join would first wait for it. */
  async update(): Promise<void> {
    await Promise.all([matchMaker.healthCheckAllProcesses(), this.#refresh()]);
  }

  async #refresh(): Promise<void> {
    if (!this.isConnected || !this.#timer) return;
    const [seconds, microseconds] = (await this.#redis.time()).map(Number);
    const heardSince = 1000 * seconds + microseconds / 1000 - SILENT_MILLISECONDS;
    const [, heard, silent] = await Promise.all([
      this.#redis.zadd(PROCESSES_KEY, heardSince + SILENT_MILLISECONDS, this.#entry),
      this.#redis.zrangebyscore(PROCESSES_KEY, heardSince, '+inf'),
      this.#redis.zrangebyscore(PROCESSES_KEY, '-inf', heardSince),
    ]);
    const urls = [...heard, ...silent]
      .filter((entry) => entry !== this.#entry)
      .map((entry) => entry.split(' ')[1]);
    this.others = [...new Set(urls)];
    for (const entry of silent) this.#check(entry).catch(() => {});
  }

  /** A frozen process, or one on a dead machine, is found before its players come asking. */
  async #check(entry: string): Promise<void> {
    if (!(await matchMaker.healthCheckProcessId(entry.split(' ')[0])))
      await this.#redis.zrem(PROCESSES_KEY, entry);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#timer = undefined;
    if (this.isConnected) await this.#redis.zrem(PROCESSES_KEY, this.#entry);
    // The presence ends the driver's connection too, for they share it.
    this.presence.shutdown();
  }
}
