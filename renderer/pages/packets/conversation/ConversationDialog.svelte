<script lang="ts">
  import { Dialog, Tabs } from '../../../lib/index.ts';
  import type { ConversationTab, ViewName } from '../types.ts';
  import ConnectionChart from './ConnectionChart.svelte';
  import Transcript from './Transcript.svelte';

  interface Props {
    view: ViewName;
    isTcp: boolean;
    tab: ConversationTab;
    ongoto: (number: number) => void;
    onclose: () => void;
  }

  let { view, isTcp, tab = $bindable(), ongoto, onclose }: Props = $props();

  const tabs = $derived<{ id: ConversationTab; label: string }[]>([
    { id: 'text', label: 'Text' },
    { id: 'hex', label: 'Hex' },
    ...(isTcp ? [{ id: 'chart' as const, label: 'Chart' }] : []),
  ]);
</script>

{#snippet picker()}<Tabs label="Show as" {tabs} bind:value={tab} compact />{/snippet}

<Dialog title="Conversation" wide {onclose}>
  {#if tab === 'chart'}
    <ConnectionChart {view} {picker} {ongoto} />
  {:else}
    <Transcript {view} form={tab} {picker} />
  {/if}
</Dialog>
