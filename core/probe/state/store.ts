import { chmodSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { codeOf, messageOf, UserError } from '../../base/errors.ts';
import { renamePatiently } from '../../base/rename.ts';
import type { Schema, Section, Sections } from '../../base/sections.ts';
import { Signal } from '../../base/signal.ts';
import { isRecord } from '../../rmon/mib/saved.ts';
import { replaceDurably } from './durable-file.ts';
import { lockFolder } from './folder-lock.ts';

const FORMAT = 'remora-state';
const VERSION = 1;
const FILE_NAME = 'state.json';

const OPEN_FAILURES: Readonly<Record<string, string | undefined>> = {
  EEXIST: 'it is a file',
  ENOTDIR: 'a part of that path is a file',
  EACCES: 'this user may not write there',
  EROFS: 'its file system is read-only',
};

/** Everything that outlives the process, in one file with a section per feature. */
export class StateStore implements Sections {
  /** What was wrong with the saved state so far. A section can add to it when it is opened, and then emits `warned`. */
  readonly warnings: string[] = [];
  readonly warned = new Signal<[warning: string]>();
  /** Each section as JSON text, so that those that nobody opens are written back as they were. */
  private sections = new Map<string, string>();
  private readonly opened = new Map<string, Section<unknown>>();
  private readonly values = new Map<string, unknown>();
  /** The file as it was found, and where it is kept once damage has been found in it. */
  private original: string | undefined;
  private copy: { readonly path: string; isMade: boolean } | undefined;
  private closed = false;

  private constructor(
    /** Undefined when nothing is saved. */
    readonly folder: string | undefined,
    private readonly unlock?: () => void,
  ) {}

  static inMemory(): StateStore {
    return new StateStore(undefined);
  }

  /** Opens and locks a folder. */
  static open(folder: string): StateStore {
    const path = resolve(folder);
    let store: StateStore | undefined;
    try {
      mkdirSync(path, { recursive: true, mode: 0o700 });
      store = new StateStore(path, lockFolder(path));
      store.load(join(path, FILE_NAME));
      return store;
    } catch (error) {
      store?.close();
      if (error instanceof UserError) throw error;
      const cause = OPEN_FAILURES[codeOf(error) ?? ''] ?? messageOf(error);
      throw new UserError(`Can't keep state in ${path}: ${cause}. Choose another folder with --state-dir.`);
    }
  }

  /** Opening a name again gives the same section. */
  section<T>(name: string, schema: Schema<T>, fallback: T): Section<T> {
    const known = this.opened.get(name);
    if (known) return known as Section<T>;
    this.values.set(name, this.read(name, schema, fallback));
    const section: Section<T> = {
      get: () => this.values.get(name) as T,
      set: (value) => {
        const text = JSON.stringify(value ?? null);
        // What can't be read back must not be written.
        const checked = schema.parse(JSON.parse(text));
        if (text !== this.sections.get(name)) this.save(new Map(this.sections).set(name, text));
        this.values.set(name, checked);
      },
    };
    this.opened.set(name, section);
    return section;
  }

  mend(name: string, sound: unknown, damage: string): void {
    this.values.set(name, sound);
    this.sections.set(name, JSON.stringify(sound));
    this.reportDamage(damage);
  }

  close(): void {
    if (!this.closed) this.unlock?.();
    this.closed = true;
  }

  private load(path: string): void {
    let text: string;
    try {
      text = readFileSync(path, 'utf8');
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return;
      throw error;
    }
    const sections = parseState(text);
    if (sections instanceof Map) {
      this.sections = sections;
      this.original = text;
      return;
    }
    const aside = asidePath(path, sections);
    chmodSync(path, 0o600);
    renamePatiently(path, aside);
    const cause = sections === 'newer' ? 'was written by a newer Remora' : 'is damaged';
    this.warn(`The saved state ${cause}. It is kept as ${aside}, and this run starts without it.`);
  }

  private read<T>(name: string, schema: Schema<T>, fallback: T): T {
    const text = this.sections.get(name);
    if (text === undefined || this.folder === undefined) return fallback;
    try {
      return schema.parse(JSON.parse(text));
    } catch {
      this.sections.delete(name);
      this.reportDamage(`The saved "${name}" section is damaged and starts afresh.`);
      return fallback;
    }
  }

  private reportDamage(damage: string): void {
    if (this.folder === undefined) return this.warn(damage);
    this.copy ??= { path: asidePath(join(this.folder, FILE_NAME), 'damaged'), isMade: false };
    try {
      this.save(this.sections);
    } catch {
      // On a full disk the file stays as it is, and the next save makes the copy first.
    }
    const { path, isMade } = this.copy;
    this.warn(
      `${damage} The file as it was ${isMade ? 'is kept' : 'will be kept, once it can be written,'} as ${path}.`,
    );
  }

  private save(sections: Map<string, string>): void {
    const { folder } = this;
    if (folder !== undefined) {
      this.writing(() => {
        if (this.closed) throw new Error('Remora is shutting down');
        if (this.copy?.isMade === false) {
          replaceDurably(this.copy.path, this.original ?? '');
          this.copy.isMade = true;
        }
        replaceDurably(join(folder, FILE_NAME), formatState(sections));
      });
    }
    this.sections = sections;
  }

  private writing(write: () => void): void {
    try {
      write();
    } catch (error) {
      throw new UserError(`Can't save to ${this.folder}: ${messageOf(error)}. Nothing was changed.`, { cause: error });
    }
  }

  private warn(warning: string): void {
    this.warnings.push(warning);
    this.warned.emit(warning);
  }
}

function formatState(sections: Map<string, string>): string {
  const lines = [...sections].map(([name, text]) => `${JSON.stringify(name)}: ${text}`);
  return `{"format": "${FORMAT}", "version": ${VERSION}, "sections": {\n${lines.join(',\n')}\n}}\n`;
}

function parseState(text: string): Map<string, string> | 'damaged' | 'newer' {
  let state: unknown;
  try {
    state = JSON.parse(text);
  } catch {
    return 'damaged';
  }
  if (!isRecord(state) || state.format !== FORMAT) return 'damaged';
  if (typeof state.version === 'number' && state.version > VERSION) return 'newer';
  if (state.version !== VERSION || !isRecord(state.sections)) return 'damaged';
  return new Map(Object.entries(state.sections).map(([name, value]) => [name, JSON.stringify(value)]));
}

function asidePath(path: string, cause: 'damaged' | 'newer'): string {
  let number = 1;
  while (existsSync(`${path}.${cause}-${number}`)) number++;
  return `${path}.${cause}-${number}`;
}
