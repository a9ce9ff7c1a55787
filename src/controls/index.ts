export type { Tool } from './hand.ts';
export type { Hotbar } from './hotbar.ts';
export type { InputSettings } from './input-settings.ts';
export { Player, type PlayerAction, type PlayerOptions } from './player.ts';
