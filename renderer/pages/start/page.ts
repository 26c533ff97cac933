import Play from '@lucide/svelte/icons/play';
import { definePage } from '../../lib/page.ts';

export default definePage({ title: 'Start', icon: Play, load: () => import('./Start.svelte'), sessionless: true });
