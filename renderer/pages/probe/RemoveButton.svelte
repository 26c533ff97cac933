<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { Button, confirm } from '../../lib/index.ts';
  import type { Change } from './types.ts';

  interface Props {
    entry: { id: string; fixed: boolean };
    name: string;
    consequence: string;
    change: Change;
  }

  const { entry, name, consequence, change }: Props = $props();

  async function remove(): Promise<void> {
    const sure = await confirm({ title: `Remove ${name}?`, text: consequence, action: 'Remove', danger: true });
    if (sure) await change({ remove: entry.id });
  }
</script>

{#if entry.fixed}
  <Button variant="ghost" small icon={Lock} label="Set by the command line or the config file" disabled />
{:else}
  <Button variant="ghost" small icon={Trash} label="Remove {name}" onclick={remove} />
{/if}
