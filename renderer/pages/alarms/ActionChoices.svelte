<script lang="ts">
  import { attempt } from '../../lib/index.ts';
  import { ACTIONS, type Actions } from './model.ts';

  interface Props {
    label: string;
    actions: Actions;
    disabled?: boolean;
    /** If it rejects, the box goes back and the reason is shown. */
    onchange: (actions: Actions) => unknown;
  }

  const { label, actions, disabled, onchange }: Props = $props();

  async function toggle(key: keyof Actions, box: HTMLInputElement): Promise<void> {
    const { log, trap, desktop } = actions;
    const done = await attempt(async () => {
      await onchange({ log, trap, desktop, [key]: box.checked });
      return true;
    });
    if (!done) box.checked = actions[key];
  }
</script>

<div class="choices row" role="group" aria-label={label}>
  {#each ACTIONS as { key, label } (key)}
    <label class="row">
      <input type="checkbox" checked={actions[key]} {disabled} onchange={(event) => toggle(key, event.currentTarget)} />
      {label}
    </label>
  {/each}
</div>

<style>
  .choices {
    gap: 12px;
  }

  label {
    gap: 5px;
    white-space: nowrap;
  }
</style>
