import { describe } from '../../base/check.ts';

/** A fault that costs one line, and not the file. */
class LineError extends Error {}

/** One line of an OBJ or MTL file. */
export class Statement {
  /** In lower case. */
  readonly keyword: string;
  readonly words: readonly string[];
  readonly #line: number;
  readonly #text: string;

  constructor(text: string, line: number) {
    // In a name, as in 'usemtl #ff0000', a '#' starts a comment only where it stands alone.
    const comment = /^(usemtl|newmtl|mtllib|map_)/i.test(text) ? /\s#\s/ : '#';
    this.#text = text.split(comment, 1)[0].trimEnd();
    const [keyword, ...words] = this.#text.split(/\s+/);
    this.keyword = keyword.toLowerCase();
    this.words = words;
    this.#line = line;
    // Unknown keywords are passed over, which must not hide a line that is merely garbled.
    if (!/^[a-z][\w.-]*$/.test(this.keyword)) throw this.error(`${describe(keyword)} is not a keyword.`);
  }

  /** All after the keyword and `skippedWords`, as one name: names may hold spaces. */
  name(skippedWords = 0): string {
    const rest = this.#text.replace(new RegExp(`^(\\S+(\\s+|$)){${skippedWords + 1}}`), '');
    return rest.replace(/^"(.*)"$/, '$1').normalize();
  }

  /** A material's name. Any run of white space in it counts as one space. */
  materialName(): string {
    return this.name().replace(/\s+/g, ' ');
  }

  /** All the words as numbers, of which there must be at least `least`. */
  numbers(least: number): number[] {
    if (this.words.length < least)
      throw this.error(`"${this.keyword}" needs ${least} numbers, but has ${this.words.length}.`);
    return this.words.map((word) => {
      const value = Number(word);
      if (Number.isFinite(value)) return value;
      const advice = /^-?\d+,\d+$/.test(word) ? ' Export it with decimal points, not commas.' : '';
      throw this.error(`${describe(word)} is not a number.${advice}`);
    });
  }

  error(cause: string): Error {
    return new LineError(`Line ${this.#line}: ${cause}`);
  }
}

/** Visits each line but blank ones and comments, with the share of the text that is read. A backslash joins two lines. */
export function forEachStatement(
  text: string,
  visit: (statement: Statement, fraction: number) => void,
  onFlaw: (cause: string) => void,
): void {
  let line = 0;
  let joined = '';
  for (const match of text.matchAll(/([^\r\n]*)(?:\r{0,2}\n|\r|$)/g)) {
    line++;
    // Some tools pad with NULs, and old DOS ones end a file with Ctrl-Z.
    const content = match[1].replaceAll('\0', '').replace('\x1a', '').trim();
    if (content.startsWith('#')) continue;
    if (content.endsWith('\\')) joined += `${content.slice(0, -1)} `;
    else if (joined || content) {
      try {
        visit(new Statement(joined + content, line), match.index / text.length);
      } catch (error) {
        if (!(error instanceof LineError)) throw error;
        onFlaw(error.message);
      }
      joined = '';
    }
  }
}
