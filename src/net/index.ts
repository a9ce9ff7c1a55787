export { isWorldLink, type Role } from './link.ts';
