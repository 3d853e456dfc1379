/**
 * The strongly connected components of a graph, each after all that it points to (Tarjan's algorithm).
 * Keeps its own stack, since chains can be thousands long.
 */
export function components<Node>(
  nodes: Iterable<Node>,
  successors: (node: Node) => Iterable<Node>,
): Node[][] {
  const found: Node[][] = [];
  const open: Node[] = [];
  /** A node's place in `open`, or Infinity once its component is complete. */
  const places = new Map<Node, number>();
  const path: { place: number; lowest: number; rest: Iterator<Node> }[] = [];
  const enter = (node: Node): void => {
    const place = open.push(node) - 1;
    places.set(node, place);
    path.push({ place, lowest: place, rest: successors(node)[Symbol.iterator]() });
  };
  for (const start of nodes) {
    if (!places.has(start)) enter(start);
    for (let frame = path.at(-1); frame; frame = path.at(-1)) {
      const next = frame.rest.next();
      if (!next.done) {
        const place = places.get(next.value);
        if (place === undefined) enter(next.value);
        else frame.lowest = Math.min(frame.lowest, place);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.lowest = Math.min(parent.lowest, frame.lowest);
      if (frame.lowest < frame.place) continue;
      const component = open.splice(frame.place);
      for (const node of component) places.set(node, Infinity);
      found.push(component);
    }
  }
  return found;
}

/** `start` and everything that it leads to. */
export function closure<Node>(start: Iterable<Node>, successors: (node: Node) => Iterable<Node>): Set<Node> {
  const reached = new Set(start);
  for (const node of reached) for (const next of successors(node)) reached.add(next);
  return reached;
}
