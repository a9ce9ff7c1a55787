/*
 * Every message, in both directions. The frequent and the large ones are binary, and the others JSON. Reading
 * checks every field, so nothing past this file meets a value of the wrong type or range.
 */
import type { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { checkBoolean, checkChoice } from '../../base/check.ts';
import { type ReadonlyVec3, WORLD_LIMIT } from '../../base/space.ts';
import { MAX_NAME_BYTES, MAX_SECTION_COORDINATE } from '../../storage/section-record.ts';
import { checkIdentity } from '../../terrain/built-in.ts';
import { MAX_CELL_DATA_BYTES } from '../../voxels/cell-data.ts';
import type { GridPoint } from '../../voxels/grid-map.ts';
import { type Edit, EDIT_KINDS } from '../../world/edit.ts';
import { MAX_ORIGIN_LENGTH } from '../../world/patch.ts';
import type { EditCause } from '../../world/world-types.ts';
import { ROLES } from '../link.ts';
import {
  anyJson,
  anyObject,
  between,
  binary,
  Direction,
  fields,
  gridPoint,
  json,
  line,
  listOf,
  type MessageOf,
  oneOf,
  optional,
  point,
  upTo,
} from './codecs.ts';
import {
  MAX_BOXES,
  MAX_CHAT,
  MAX_DETAIL,
  MAX_EDIT_BYTES,
  MAX_MESSAGE_TYPE,
  MAX_NAME,
  MAX_REACH,
  MAX_REASON,
} from './limits.ts';

const MAX_COUNT = 2 ** 32 - 1;
const MAX_JSON_TO_SERVER = MAX_CELL_DATA_BYTES + 1024;
const MAX_JSON_TO_CLIENT = 2 ** 21;
const CAUSES: readonly EditCause[] = ['edit', 'undo', 'redo', 'flow', 'patch'];
const TURN = 2 * Math.PI;
const ANGLE_STEPS = 2 ** 14;

/** Where someone's feet were, at a time in milliseconds on the sender's clock. `actor` is the server's to say. */
export interface TimedPose {
  readonly actor: number;
  readonly time: number;
  readonly position: ReadonlyVec3;
  readonly yaw: number;
  readonly pitch: number;
}

const writeAngle = (writer: ByteWriter, angle: number): void =>
  writer.number(Math.round(((angle % TURN) / TURN) * ANGLE_STEPS) & (ANGLE_STEPS - 1));

function readAngle(reader: ByteReader): number {
  const turns = reader.number('An angle', ANGLE_STEPS - 1) / ANGLE_STEPS;
  return (turns - Math.round(turns)) * TURN;
}

const readCoordinate = (reader: ByteReader): number =>
  Math.min(reader.signed('A coordinate', WORLD_LIMIT) + reader.number('A fraction', 127) / 128, WORLD_LIMIT);

const pose = binary<TimedPose>(
  (writer, { actor, time, position, yaw, pitch }) => {
    writer.number(actor);
    writer.number(time >>> 0);
    for (let axis = 0; axis < 3; axis++) {
      const steps = Math.round(position[axis] * 128);
      writer.signed(Math.floor(steps / 128));
      writer.number(steps & 127);
    }
    writeAngle(writer, yaw);
    writeAngle(writer, pitch);
  },
  (reader) => ({
    actor: reader.number('An actor', MAX_COUNT),
    time: reader.number('A time', MAX_COUNT),
    position: [readCoordinate(reader), readCoordinate(reader), readCoordinate(reader)],
    yaw: readAngle(reader),
    pitch: readAngle(reader),
  }),
);

/** A section's place, and a record in the layout of a save. */
export interface PlacedRecord extends GridPoint {
  readonly body: Uint8Array;
}

export function writePlaced(writer: ByteWriter, { x, y, z, body }: PlacedRecord): void {
  writer.signed(x);
  writer.signed(y);
  writer.signed(z);
  writer.bytes(body);
}

export const readPlaced = (reader: ByteReader): PlacedRecord => ({
  x: reader.signed("A section's x", MAX_SECTION_COORDINATE),
  y: reader.signed("A section's y", MAX_SECTION_COORDINATE),
  z: reader.signed("A section's z", MAX_SECTION_COORDINATE),
  body: reader.bytes("A section's length"),
});

const count = upTo(MAX_COUNT);
const id = line(64);
const reason = line(MAX_REASON);
const place = gridPoint(MAX_SECTION_COORDINATE + 8);
const box = fields({ low: place, high: place });
const player = fields({ id, name: line(MAX_NAME), role: oneOf(ROLES) });
const gameMessage = json({ type: line(MAX_MESSAGE_TYPE), data: anyJson });
export const checkClock = fields({
  timeOfDay: optional(between(0, 1)),
  dayLength: optional(between(0, 86_400)),
});
export const checkPose = fields({
  position: point,
  yaw: optional(between(-1e15, 1e15)),
  pitch: optional(between(-1e15, 1e15)),
});

/** Those with a `seq` are actions: each is done exactly once, and confirmed when it is durable. */
const TO_SERVER = {
  pose,
  /** The sections that the client wants. It has the `loaded` boxes in memory, and with `isViewed` all that is near. */
  watch: json({
    id: count,
    center: place,
    detail: upTo(MAX_DETAIL),
    reach: upTo(MAX_REACH),
    isViewed: checkBoolean,
    loaded: listOf(box, MAX_BOXES),
    others: listOf(box, MAX_BOXES),
  }),
  chat: json({ text: line(MAX_CHAT) }),
  message: gameMessage,
  edit: binary<{ seq: number; patch: Uint8Array }>(
    (writer, { seq, patch }) => (writer.number(seq), writer.bytes(patch)),
    (reader) => ({
      seq: reader.number('seq', MAX_COUNT),
      patch: reader.bytes("An edit's length", MAX_EDIT_BYTES),
    }),
  ),
  revert: json({ seq: count, target: count, cause: oneOf(['undo', 'redo'] as const) }),
  use: json({ seq: count, cell: gridPoint(WORLD_LIMIT) }),
  setTime: json({ seq: count, clock: checkClock }),
  remove: json({ seq: count, player: id, reason: optional(reason) }),
  rollBack: json({ seq: count, player: id }),
  listEditors: json({ seq: count }),
};

const TO_CLIENT = {
  /** `applied` is the last of this client's actions that the server has done. */
  welcome: json({
    me: player,
    worldName: line(100),
    generator: (_: string, value: unknown) => checkIdentity(value),
    spawn: checkPose,
    applied: count,
  }),
  goodbye: json({ reason, isFinal: checkBoolean }),
  clock: json({ timeOfDay: between(0, 1), dayLength: between(0, 86_400), problem: optional(reason) }),
  block: binary<{ name: string; definition: Uint8Array }>(
    (writer, { name, definition }) => (writer.text(name), writer.bytes(definition)),
    (reader) => ({
      name: reader.text("A block name's length", MAX_NAME_BYTES),
      definition: reader.bytes("A definition's length"),
    }),
  ),
  /** All of a section: exact if `step` is 1, rough if it is more, and with 0 no longer watched. */
  section: binary<{ step: number; record: PlacedRecord }>(
    (writer, { step, record }) => (writer.number(step), writePlaced(writer, record)),
    (reader) => ({
      step: checkChoice('step', reader.uint8(), [0, 1, 2, 4, 8, 16, 32]),
      record: readPlaced(reader),
    }),
  ),
  change: binary<{ editKind: Edit['kind']; cause: EditCause; origin: string; record: PlacedRecord }>(
    (writer, { editKind, cause, origin, record }) => {
      writer.number(EDIT_KINDS.indexOf(editKind));
      writer.number(CAUSES.indexOf(cause));
      writer.text(origin);
      writePlaced(writer, record);
    },
    (reader) => ({
      editKind: EDIT_KINDS[reader.number("An edit's kind", EDIT_KINDS.length - 1)],
      cause: CAUSES[reader.number("An edit's cause", CAUSES.length - 1)],
      origin: reader.text("An origin's length", 3 * MAX_ORIGIN_LENGTH),
      record: readPlaced(reader),
    }),
  ),
  /** All that the watch with this id asked for exactly has been sent, and with `isWhole` the rough too. */
  watched: json({ id: count, isWhole: checkBoolean }),
  refused: json({ seq: optional(count), reason }),
  confirmed: binary<{ seq: number }>(
    (writer, { seq }) => writer.number(seq),
    (reader) => ({ seq: reader.number('seq', MAX_COUNT) }),
  ),
  editors: json({ seq: count, editors: listOf(fields({ id, name: line(MAX_NAME), edits: count }), 4096) }),
  /** A player or an entity has come into view, or has changed in more than its pose. */
  actor: json({
    actor: count,
    id: line(100),
    type: line(100),
    player: optional(player),
    data: anyObject,
    clip: optional(line(100)),
    label: optional(line(100)),
    tint: optional(line(100)),
    isFlying: checkBoolean,
  }),
  pose,
  gone: json({ actor: count }),
  teleport: json({ position: point }),
  chat: json({ from: optional(player), text: line(MAX_CHAT) }),
  message: gameMessage,
};

export type ToServer<Kind = unknown> = Extract<MessageOf<typeof TO_SERVER>, { kind: Kind }>;
export type ToClient<Kind = unknown> = Extract<MessageOf<typeof TO_CLIENT>, { kind: Kind }>;
export type Action = Extract<ToServer, { seq: number }>;

export const toServer = /* @__PURE__ */ new Direction<ToServer>(TO_SERVER, MAX_JSON_TO_SERVER);
export const toClient = /* @__PURE__ */ new Direction<ToClient>(TO_CLIENT, MAX_JSON_TO_CLIENT);
