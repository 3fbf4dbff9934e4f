import { once } from "node:events";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { builtFile } from "../../../built-files.js";
import type { TopWindow } from "../../desktop.js";
import type { HeardInput, Listener, Observer, Owns } from "../../watching/observer.js";
import { isPassive } from "../window.js";
import { contentsOf } from "./contents.js";
import type { HookWorkerData } from "./hook-worker.js";

export async function observe(owns: Owns): Promise<Observer> {
  return { listener: await listen(owns), contentsOf };
}

export function isPopup({ handle, classNames: [className] }: TopWindow): boolean {
  return isPassive(handle) || /^(#32768|ComboLBox|Auto-Suggest Dropdown)$/.test(className);
}

async function listen(owns: Owns): Promise<Listener> {
  const { port1: inputs, port2: port } = new MessageChannel();
  const stop = new Int32Array(new SharedArrayBuffer(4));
  const workerData: HookWorkerData = { port, stop };
  const worker = new Worker(builtFile("hook-worker.js"), { workerData, transferList: [port] });
  const exited = new Promise((resolve) => worker.once("exit", resolve));
  let failure: unknown;
  worker.on("error", (error) => {
    failure = error;
  });
  await once(worker, "message");
  return {
    take() {
      if (failure) throw failure;
      const heard: HeardInput[] = [];
      for (let next = receiveMessageOnPort(inputs); next; next = receiveMessageOnPort(inputs))
        heard.push(next.message);
      return heard.filter(({ pid }) => owns(pid));
    },
    // A hook has told of an input before any program gets it.
    flush: async () => {},
    async close() {
      Atomics.store(stop, 0, 1);
      await exited;
      inputs.close();
    },
  };
}
