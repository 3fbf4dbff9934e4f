import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { ScriptError } from "../../script-error.js";

/** Every text that is stored is searched for each secret. */
const MAX_SECRETS = 1000;
const MAX_SECRET_LENGTH = 16 * 1024;

const secretsOf = attemptState(() => new Set<string>());

export function addSecret(machine: Machine, value: string): void {
  if (value.trim() === "") throw new ScriptError("the secret is empty; check first that it has a value");
  if (value.length > MAX_SECRET_LENGTH)
    throw new ScriptError("a secret may be at most 16 Ki characters long");
  if (secretsOf(machine).add(value).size > MAX_SECRETS)
    throw new ScriptError("a script may have at most 1,000 secrets");
  machine.host.addSecret(value);
}
