/* What both ends must agree on. docs/multiplayer.md states the limits. */

/** Goes up with every change that an older client or server would misread. */
export const PROTOCOL_VERSION = 1;
export const ROOM_NAME = 'world';

/** A batch of messages travels in pieces, so that a large one never looks like a silent connection. */
export const PIECE_BYTES = 2 ** 16;
/** A piece, and Colyseus's header. */
export const MAX_FRAME_BYTES = PIECE_BYTES + 16;

export const MAX_EDIT_BYTES = 16 * 2 ** 20;
/** A client sends no more while this many of its actions, or this many bytes, are unconfirmed. */
export const WINDOW_ACTIONS = 2048;
export const WINDOW_BYTES = 4 * 2 ** 20;

export const MAX_NAME = 32;
export const MAX_CHAT = 500;
export const MAX_KEY = 100;
export const MAX_REASON = 500;
export const MAX_MESSAGE_TYPE = 100;

/** How many boxes a client may watch beside its view. */
export const MAX_BOXES = 512;
/** How far, in sections, a view may reach in detail and at all. */
export const MAX_DETAIL = 24;
export const MAX_REACH = 520;

/** The server tells the time this often, which also shows that it is alive. */
export const CLOCK_MILLISECONDS = 2000;

export const VISITORS_ONLY_LOOK = 'Visitors can look and talk, but not change the world.';
