<script lang="ts">
  import Pencil from '@lucide/svelte/icons/pencil';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { Button, confirm } from '../../lib/index.ts';

  interface Props {
    name: string;
    /** What goes with it. */
    warning: string;
    onedit: () => void;
    ondelete: () => Promise<unknown>;
  }

  const { name, warning, onedit, ondelete }: Props = $props();

  async function remove(): Promise<void> {
    if (await confirm({ title: `Delete ${name}?`, text: warning, action: 'Delete', danger: true })) await ondelete();
  }
</script>

<td class="number">
  <Button small variant="ghost" icon={Pencil} label="Edit {name}" onclick={onedit} />
  <Button small variant="ghost" icon={Trash} label="Delete {name}" onclick={remove} />
</td>
