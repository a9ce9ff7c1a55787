export { isWorldLink, type Role } from './link.ts';
export { type LinkTarget, WorldAdmin, type WorldLink } from './admin.ts';
