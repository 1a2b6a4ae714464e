import dagre from "@dagrejs/dagre";
import Handlebars from "handlebars";
import { diagramOf } from "../model/diagram.js";
import type { Model } from "../model/types.js";
import { readText } from "../readers/text.js";
import { BUILT_IN } from "../workspace/settings.js";

const LETTER_WIDTH = 7.4;
const ROW_HEIGHT = 20;
const HEAD_HEIGHT = 34;
const PADDING = 12;

interface Point {
  x: number;
  y: number;
}

/** A curve that is pulled towards each of the points between its ends. */
function curveThrough([first, ...rest]: Point[]): string {
  const steps = rest.slice(0, -1).map(({ x, y }, index) => {
    const next = rest[index + 1] as Point;
    const end = index === rest.length - 2 ? next : { x: (x + next.x) / 2, y: (y + next.y) / 2 };
    return `Q${x} ${y} ${end.x} ${end.y}`;
  });
  return `M${first?.x} ${first?.y}${steps.join("") || `L${rest[0]?.x} ${rest[0]?.y}`}`;
}

/** From a box's side out to the label and back. The layout's own points for a loop miss the box. */
function loopBeside({ x, y, width }: Point & { width: number }, label: Point): Point[] {
  const side = x + width / 2;
  return [
    { x: side, y: y - ROW_HEIGHT },
    { x: label.x, y: y - ROW_HEIGHT },
    { x: label.x, y: y + ROW_HEIGHT },
    { x: side, y: y + ROW_HEIGHT },
  ];
}

/** The model as an SVG picture. */
export function drawModel(model: Model): string {
  const { boxes, lines } = diagramOf(model);
  const graph = new dagre.graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir: "BT", nodesep: 36, ranksep: 56, marginx: 8, marginy: 8 });
  const idOf = (name: string): string => String(boxes.findIndex((box) => box.name === name));
  for (const { name, properties } of boxes) {
    const letters = Math.max(
      name.length + 4,
      ...properties.map((each) => each.name.length + each.type.length + 2),
    );
    const height =
      HEAD_HEIGHT + properties.length * ROW_HEIGHT + (properties.length > 0 ? PADDING : 0);
    graph.setNode(idOf(name), { width: Math.ceil(letters * LETTER_WIDTH) + 2 * PADDING, height });
  }
  const labels = lines.map(({ label, counts }) => label && `${label} (${counts.join(" : ")})`);
  lines.forEach(({ from, to }, index) => {
    const size = {
      width: (labels[index]?.length ?? 0) * LETTER_WIDTH * 0.85,
      height: ROW_HEIGHT,
      labelpos: "c",
    };
    graph.setEdge(idOf(from), idOf(to), size, String(index));
  });
  dagre.layout(graph);

  return Handlebars.compile(readText(BUILT_IN.folder, "cache/diagram.svg.hbs"))({
    ...graph.graph(),
    lines: lines.map(({ kind, from, to }, index) => {
      const edge = graph.edge(idOf(from), idOf(to), String(index)) as Point & { points: Point[] };
      const box = graph.node(idOf(from)) as Point & { width: number };
      const path = curveThrough(from === to ? loopBeside(box, edge) : edge.points);
      return { kind, label: labels[index], x: edge.x, y: edge.y, path };
    }),
    boxes: boxes.map((box) => {
      const { x, y, width, height } = graph.node(idOf(box.name)) as Point & {
        width: number;
        height: number;
      };
      const properties = box.properties.map((each, row) => ({
        ...each,
        y: HEAD_HEIGHT + (row + 1) * ROW_HEIGHT,
      }));
      return {
        ...box,
        properties,
        left: x - width / 2,
        top: y - height / 2,
        width,
        height,
        right: width - PADDING,
      };
    }),
  });
}
