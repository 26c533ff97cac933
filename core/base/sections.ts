/** Anything that checks a value and throws if it is wrong. A zod schema fits. */
export interface Schema<T> {
  parse(value: unknown): T;
}

/** One feature's part of the saved state. Values must survive JSON. */
export interface Section<T> {
  get(): T;
  /** Returns once the value is safely on disk. Otherwise it throws a `UserError`, and nothing has changed. */
  set(value: T): void;
}

/** The saved state, as a feature sees it. */
export interface Sections {
  section<T>(name: string, schema: Schema<T>, fallback: T): Section<T>;
  /** Replaces an open section with what is sound in it, warns of the `damage`, and keeps a copy. It never throws. */
  mend(name: string, sound: unknown, damage: string): void;
}
