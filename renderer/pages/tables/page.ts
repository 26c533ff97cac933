import Table2 from '@lucide/svelte/icons/table-2';
import { definePage } from '../../lib/page.ts';

export default definePage({ title: 'MIB tables', icon: Table2, load: () => import('./Tables.svelte') });
