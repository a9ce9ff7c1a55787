/*
 * Colyseus finds a world's room through Redis. Beside that, each process says there where it can be reached,
 * so that a player whose process dies knows others to ask, even without a load balancer.
 */
import { RedisDriver } from '@colyseus/redis-driver';
import { RedisPresence } from '@colyseus/redis-presence';
import { Redis } from 'ioredis';
import { starting } from './start-error.ts';

/** A sorted set of URLs, by when each was last announced. */
const PROCESSES_KEY = 'chunkwright:processes';
const ANNOUNCE_SECONDS = 2;
const FORGET_SECONDS = 10;
const RETRY_MILLISECONDS = 250;

export class Cluster {
  readonly presence: RedisPresence;
  readonly driver: RedisDriver;
  /** The URLs of the other processes, as of the last `refresh`. */
  others: string[] = [];

  readonly #redis: Redis;
  #url = '';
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
    this.#url = url;
    this.#timer = setInterval(() => this.refresh().catch(() => {}), 1000 * ANNOUNCE_SECONDS).unref();
    await this.refresh();
  }

  async refresh(): Promise<void> {
    if (!this.isConnected || !this.#timer) return;
    const now = Number((await this.#redis.time())[0]);
    const [, , urls] = await Promise.all([
      this.#redis.zadd(PROCESSES_KEY, now, this.#url),
      this.#redis.zremrangebyscore(PROCESSES_KEY, 0, now - FORGET_SECONDS),
      this.#redis.zrange(PROCESSES_KEY, 0, -1),
    ]);
    this.others = urls.filter((url) => url !== this.#url);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#timer = undefined;
    if (this.isConnected) await this.#redis.zrem(PROCESSES_KEY, this.#url);
    // The presence ends the driver's connection too, for they share it.
    this.presence.shutdown();
  }
}
