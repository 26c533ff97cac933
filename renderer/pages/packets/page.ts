import ListTree from '@lucide/svelte/icons/list-tree';
import { definePage } from '../../lib/page.ts';

export default definePage({ title: 'Packets', icon: ListTree, timed: true, load: () => import('./Packets.svelte') });
