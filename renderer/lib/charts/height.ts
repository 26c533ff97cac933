import { innerHeight } from 'svelte/reactivity/window';

/** In pixels. A page's leading chart grows with the window. */
export const mainChartHeight = (): number => Math.max(200, Math.round(0.27 * (innerHeight.current ?? 0)));
