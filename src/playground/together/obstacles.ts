import { messageOf } from '../dom.ts';
import { Obstacle } from '../failure.ts';

const ASK = 'Ask the world’s owner for a link. It ends in “#join=” and a long code.';

export const missingLink = (): Obstacle =>
  new Obstacle('You need a link to this world', 'This address names a shared world, but lets nobody in.', [
    ASK,
    'If you have joined before, open your link again, or use the browser that you joined with.',
  ]);

export const brokenLink = (): Obstacle =>
  new Obstacle('This link is not whole', 'Part of it was lost or changed on its way to you.', [
    'Copy the whole link, and paste it into the address bar.',
    ASK,
  ]);

export const isRevoked = (error: unknown): boolean => /\brevoked\b/.test(messageOf(error));

const KINDS: readonly (readonly [words: RegExp, title: string, ...remedies: string[]])[] = [
  [/\brevoked\b/, 'This link does not work', 'Ask the world’s owner for a new one.'],
  [/\bfull\b/, 'This world is full', 'Try again when someone has left.'],
  [
    /\bversion\b/,
    'This page and the server differ in version',
    'Try again, which fetches the newest page.',
    'If that does not help, tell whoever runs the server.',
  ],
  [/\bremoved\b/, 'You were removed from this world', 'Ask the world’s owner for a new link.'],
  [
    /cannot be reached/,
    'The server does not answer',
    'Check your connection, and try again.',
    'Ask whoever runs the server whether it is on.',
  ],
  [
    /status 40[45]|JSON/,
    'This site has no shared worlds',
    'Open the link as it was sent to you, with its own address.',
    'To host a world yourself, run “npm run serve” instead of “npm start”.',
  ],
];

/** The server gives the cause, and this adds what a person can do about it. */
export function obstacleOf(error: unknown): Obstacle {
  const cause = messageOf(error);
  const [, title, ...remedies] = KINDS.find(([words]) => words.test(cause)) ?? [
    undefined,
    'You could not join this world',
    'Try again, or tell whoever runs the server.',
  ];
  // A host of plain files answers with a page, and a parser's complaint about that helps nobody.
  return new Obstacle(
    title,
    error instanceof SyntaxError ? 'It serves only the playground.' : cause,
    remedies,
  );
}
