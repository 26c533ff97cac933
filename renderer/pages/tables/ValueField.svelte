<script lang="ts">
  import type { FieldInfo } from '../../../core/api/features/tables/describe.ts';
  import { current, Field } from '../../lib/index.ts';

  let { field, label, value = $bindable() }: { field: FieldInfo; label: string; value: string } = $props();
  const id = $props.id();
</script>

<Field {label} hint={field.hint}>
  {#if field.kind === 'choice'}
    <select bind:value>
      {#if !field.choices.includes(value)}<option {value}>{value || 'Choose…'}</option>{/if}
      {#each field.choices as choice (choice)}<option>{choice}</option>{/each}
    </select>
  {:else}
    <input
      bind:value
      title={field.name}
      list={field.kind === 'source' ? id : undefined}
      spellcheck="false"
      autocomplete="off"
    />
  {/if}
  {#if field.kind === 'source'}
    <datalist {id}>
      {#each current.info?.sources ?? [] as { ifIndex, name } (ifIndex)}
        <option value="ifIndex.{ifIndex}">{name}</option>
      {/each}
    </datalist>
  {/if}
</Field>
