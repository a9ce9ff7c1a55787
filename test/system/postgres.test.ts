import { beforeAll } from 'vitest';
import { databaseSuite } from '../support/database-suite.ts';
import { startPostgres } from '../support/services.ts';

let postgres;
beforeAll(async () => (postgres = await startPostgres()).remove);

databaseSuite(async () => ({ postgres: await postgres.createDatabase() }));
