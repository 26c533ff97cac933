import ListOrdered from '@lucide/svelte/icons/list-ordered';
import { definePage } from '../../lib/page.ts';

export default definePage({ title: 'Top N', icon: ListOrdered, load: () => import('./TopN.svelte'), scoped: true });
