import { resolve } from 'node:path';
import { z } from 'zod';
import { Places } from '../analysis/places/places.ts';
import { messageOf } from '../base/errors.ts';
import type { Section } from '../base/sections.ts';
import type { Basics } from './basics.ts';

/** The user's own `.mmdb` files, which are remembered, and the places that follow from them. */
export class OwnPlaces {
  files: readonly string[];
  private readonly saved: Section<string[]>;
  private readonly all = new Places();
  private isOpen = false;

  constructor(private readonly basics: Basics) {
    this.saved = basics.store.section('placeFiles', z.array(z.string()), []);
    this.files = this.saved.get();
    this.all.warned.listen((text) => this.warn(text));
  }

  /** The saved files can be large, so they are read when a place is first asked for. */
  get places(): Places {
    if (this.isOpen) return this.all;
    this.isOpen = true;
    try {
      this.all.use(this.files);
    } catch (error) {
      this.warn(`${messageOf(error)} The built-in data is used instead.`);
    }
    return this.all;
  }

  use(paths: readonly string[], { save }: { save: boolean }): void {
    const files = [...new Set(paths.map((path) => resolve(path)))];
    this.all.use(files);
    this.isOpen = true;
    this.files = files;
    if (save) this.saved.set(files);
  }

  private warn(text: string): void {
    this.basics.notices.emit({ kind: 'message', level: 'warning', text });
  }
}
