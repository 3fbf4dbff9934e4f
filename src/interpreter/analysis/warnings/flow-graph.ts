import type { Instruction } from "../../runtime/script.js";

/** Where a script can go from each statement, whatever its values are. */
export class FlowGraph {
  /** By address: whether a RET., SUB.Return or SUB.End can be reached from there, not counting those of its calls. */
  private readonly returns: Uint8Array;

  constructor(private readonly instructions: readonly Instruction[]) {
    this.returns = new Uint8Array(instructions.length + 1);
    if (instructions.some((_, address) => this.callee(address) !== undefined)) this.findReturns();
  }

  canReturn(address: number): boolean {
    return this.returns[address] === 1;
  }

  /** For GSB. and SUB.Call: the first statement of the subroutine. */
  callee(address: number): number | undefined {
    const {
      command,
      args: [first],
    } = this.instructions[address] as Instruction;
    if (first?.kind !== "address") return undefined;
    return command.names[0] === "GSB."
      ? first.value
      : command.names[0] === "SUB.Call"
        ? first.value + 1
        : undefined;
  }

  /** Without the way into a subroutine. The statement after a call follows it only if the subroutine can return. */
  successors(address: number): number[] {
    const callee = this.callee(address);
    return callee === undefined ? this.targets(address) : this.canReturn(callee) ? [address + 1] : [];
  }

  /** All that can be reached from `roots`, through calls too, as long as `mayEnter` agrees. */
  reach(
    roots: number[],
    mayEnter: (address: number) => boolean = () => true,
    followsCalls = true,
  ): Set<number> {
    const reached = new Set<number>();
    const waiting = [...roots];
    for (let address = waiting.pop(); address !== undefined; address = waiting.pop()) {
      if (address >= this.instructions.length || reached.has(address) || !mayEnter(address)) continue;
      reached.add(address);
      waiting.push(...this.successors(address));
      const callee = followsCalls ? this.callee(address) : undefined;
      if (callee !== undefined) waiting.push(callee);
    }
    return reached;
  }

  private targets(address: number): number[] {
    const instruction = this.instructions[address] as Instruction;
    const { command, args, target, exit } = instruction;
    const [name] = command.names;
    if (isReturn(instruction) || name === "ENR." || name === "END.") return [];
    switch (command.block) {
      case "else":
      case "exitFor":
      case "subroutine":
        return [target];
      case "if":
      case "elseIf":
      case "for":
      case "next":
        return [address + 1, target, exit ?? target];
      default: {
        const labels = args.flatMap((argument) => (argument.kind === "address" ? [argument.value] : []));
        return name === "JMP." ? labels : [address + 1, ...labels];
      }
    }
  }

  /** Works backwards from the returns, so that each statement is looked at once for each way out of it. */
  private findReturns(): void {
    const { instructions, returns } = this;
    const dependents = Array.from(returns, (): number[] => []);
    const waiting: number[] = [];
    for (const [address, instruction] of instructions.entries()) {
      const callee = this.callee(address);
      for (const next of callee === undefined ? this.targets(address) : [callee, address + 1])
        dependents[next]?.push(address);
      if (!isReturn(instruction)) continue;
      returns[address] = 1;
      waiting.push(address);
    }
    for (let known = waiting.pop(); known !== undefined; known = waiting.pop()) {
      for (const address of dependents[known] ?? []) {
        if (returns[address] || !this.successors(address).some((next) => returns[next])) continue;
        returns[address] = 1;
        waiting.push(address);
      }
    }
  }
}

function isReturn({ command }: Instruction): boolean {
  return command.names[0] === "RET." || command.block === "return" || command.block === "endSubroutine";
}
