<script lang="ts">
  import Spinner from './Spinner.svelte';
</script>

<div class="loading row muted" role="status"><Spinner />Loading…</div>

<style>
  /* Most answers come at once, and a flash of this would be worse than nothing. */
  .loading {
    flex: 1;
    justify-content: center;
    padding: 40px;
    animation: late 0.25s step-end;
  }

  @keyframes late {
    from {
      opacity: 0;
    }
  }
</style>
