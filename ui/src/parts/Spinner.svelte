<!-- @component A turning ring. -->
<script lang="ts"></script>

<span aria-hidden="true"></span>

<style>
  span {
    display: inline-block;
    flex: none;
    width: 14px;
    height: 14px;
    border: 2px solid;
    border-right-color: transparent;
    border-radius: 50%;
    animation: spin 0.8s steps(8) infinite;
  }
  @keyframes spin {
    to {
      rotate: 360deg;
    }
  }
</style>
