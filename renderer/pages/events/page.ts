import ScrollText from '@lucide/svelte/icons/scroll-text';
import { definePage } from '../../lib/page.ts';

export default definePage({ title: 'Events', icon: ScrollText, load: () => import('./Events.svelte'), timed: true });
