<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import Button from './Button.svelte';
  import Empty from './Empty.svelte';

  const { error, retry }: { error: string; retry: () => void } = $props();
</script>

<Empty icon={CircleAlert} tone="danger" title="This can’t be shown" text={error}>
  <Button onclick={retry}>Try again</Button>
</Empty>
