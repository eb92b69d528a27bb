import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig, type ProxyOptions } from 'vite';

// `npm run dev` serves the UI with hot reload, and passes what is the server's to `rolebook serve`.
const server = process.env.ROLEBOOK_SERVER || 'http://127.0.0.1:7465';

const toServer: ProxyOptions = {
  target: server,
  configure(proxy) {
    // Otherwise the event stream of a server that has stopped stays open, and the page never reconnects.
    proxy.on('proxyRes', (reply, _request, response) =>
      reply.on('error', () => response.destroy()),
    );
  },
};

export default defineConfig({
  base: './',
  plugins: [svelte()],
  server: {
    host: '127.0.0.1',
    fs: { allow: ['.', '../icons'] },
    proxy: { '/api/': toServer, '/user/': toServer, '/sso/': toServer },
  },
  build: {
    target: ['es2022', 'safari16'],
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1500,
    // Each file is a round trip before the first screen shows.
    rollupOptions: { output: { experimentalMinChunkSize: 4000 } },
  },
});
