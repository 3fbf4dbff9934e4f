import type koffi from "koffi";
import { lazyRequire } from "./lazy-require.js";

export const loadKoffi: () => typeof koffi = lazyRequire("koffi");
