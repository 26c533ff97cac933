<script lang="ts">
  import { tokenOf, type ChartColor } from './colors.ts';

  const { color }: { color: ChartColor } = $props();
</script>

<span style:background="var(--{tokenOf(color)})"></span>

<style>
  span {
    display: inline-block;
    flex: none;
    width: 8px;
    height: 8px;
    border-radius: 2px;
  }
</style>
