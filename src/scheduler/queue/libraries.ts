import { lazyRequire } from "../../files/lazy-require.js";

// `import` would first scan their 300 CommonJS files for exports, which more than doubles the time to load.
export const bullmq: typeof import("bullmq") = lazyRequire<typeof import("bullmq")>("bullmq")();
export const ioredis: typeof import("ioredis") = lazyRequire<typeof import("ioredis")>("ioredis")();
