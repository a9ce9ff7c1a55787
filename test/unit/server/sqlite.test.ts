import { databaseSuite, scratchFolder } from '../../support/database-suite.ts';

databaseSuite(() => ({ data: scratchFolder() }));
