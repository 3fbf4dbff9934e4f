import type { CompiledScript, Instruction } from "./script.js";

const NONE = -1;
/** The most ways out of a statement: ELS.If has its body, the next branch and the block's end. */
const WAYS = 3;

const graphs = new WeakMap<CompiledScript, FlowGraph>();

export function flowGraphOf(script: CompiledScript): FlowGraph {
  const graph = graphs.get(script) ?? new FlowGraph(script.instructions);
  graphs.set(script, graph);
  return graph;
}

/**
 * Where a script can go from each statement, whatever its values are. It is built at each keystroke in an
 * editor.
 */
export class FlowGraph {
  /**
   * The next addresses of each statement, `WAYS` entries for each. The way into a subroutine is in `callees`.
   */
  private readonly targets: number[] = [];
  private readonly callees: number[] = [];
  /** By address: whether a RET., SUB.Return or SUB.End can be reached from there, not counting those of its calls. */
  private readonly returns: boolean[] = [];

  constructor(instructions: readonly Instruction[]) {
    for (let address = 0; address < instructions.length; address++)
      this.add(instructions[address] as Instruction, address);
    if (this.callees.some((callee) => callee !== NONE)) this.findReturns();
  }

  canReturn(address: number): boolean {
    return this.returns[address] === true;
  }

  /** For GSB. and SUB.Call: the first statement of the subroutine. */
  callee(address: number): number | undefined {
    const callee = this.callees[address];
    return callee === NONE ? undefined : callee;
  }

  leadsTo(address: number, next: number): boolean {
    return this.goesOn(address) && this.targets.slice(address * WAYS, (address + 1) * WAYS).includes(next);
  }

  /** All that can be reached from `roots`, through calls too, as long as `mayEnter` agrees. */
  reach(
    roots: number[],
    mayEnter: (address: number) => boolean = () => true,
    followsCalls = true,
  ): Set<number> {
    const { targets, callees } = this;
    const reached = new Set<number>();
    const enter = (address: number): void => {
      if (address !== NONE && address < callees.length && mayEnter(address)) reached.add(address);
    };
    for (const root of roots) enter(root);
    for (const address of reached) {
      if (followsCalls) enter(callees[address] as number);
      if (!this.goesOn(address)) continue;
      for (let way = 0; way < WAYS; way++) enter(targets[address * WAYS + way] as number);
    }
    return reached;
  }

  /** Past a call, a script goes on only if the subroutine can return. */
  private goesOn(address: number): boolean {
    const callee = this.callees[address] as number;
    return callee === NONE || this.canReturn(callee);
  }

  private add({ command, args, target, exit = NONE }: Instruction, address: number): void {
    const { flow, block: role, params } = command;
    const label = (args.find(isAddress) as { value: number } | undefined)?.value ?? NONE;
    const isReturn = flow === "return";
    // A subroutine's address is that of its definition, and its body starts after that.
    const callee = flow !== "call" ? NONE : params[0]?.kind === "subroutine" ? label + 1 : label;
    const fallsThrough = flow === undefined || flow === "call";
    const jump = isReturn || callee !== NONE || role === "endIf" ? NONE : role ? target : label;
    this.targets.push(fallsThrough ? address + 1 : NONE, jump, exit);
    this.callees.push(callee);
    this.returns.push(isReturn);
  }

  /** Works backwards from the returns, so that each statement is looked at once for each way out of it. */
  private findReturns(): void {
    const { targets, callees, returns } = this;
    // For each address, a linked list of the statements that lead to it or call it.
    const firstLink = new Int32Array(callees.length + 1).fill(NONE);
    const links: number[] = [];
    const waiting: number[] = [];
    for (let address = 0; address < callees.length; address++) {
      if (returns[address]) waiting.push(address);
      for (let way = 0; way <= WAYS; way++) {
        const next = (way < WAYS ? targets[address * WAYS + way] : callees[address]) as number;
        if (next !== NONE) firstLink[next] = links.push(address, firstLink[next] as number) - 2;
      }
    }
    for (let known = waiting.pop(); known !== undefined; known = waiting.pop()) {
      for (let link = firstLink[known] as number; link !== NONE; link = links[link + 1] as number) {
        const address = links[link] as number;
        if (
          returns[address] ||
          (callees[address] !== NONE && !(this.goesOn(address) && returns[address + 1]))
        )
          continue;
        returns[address] = true;
        waiting.push(address);
      }
    }
  }
}

const isAddress = ({ kind }: { kind: string }): boolean => kind === "address";
