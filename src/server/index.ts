export type { Role } from '../net/link.ts';
