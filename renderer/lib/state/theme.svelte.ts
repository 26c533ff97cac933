import { MediaQuery } from 'svelte/reactivity';
import { StoredChoice } from './stored.svelte.ts';

const systemIsDark = new MediaQuery('(prefers-color-scheme: dark)');

export const theme = {
  choice: new StoredChoice('theme', ['system', 'light', 'dark']),

  get shown(): 'light' | 'dark' {
    if (this.choice.value !== 'system') return this.choice.value;
    return systemIsDark.current ? 'dark' : 'light';
  },

  /** A design token's value, for drawing on a canvas. An effect that reads it runs again when the theme changes. */
  token(name: string): string {
    this.apply();
    return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  },

  apply(): void {
    const { dataset } = document.documentElement;
    if (dataset.theme !== this.shown) dataset.theme = this.shown;
  },
};
