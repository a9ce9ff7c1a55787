import type { FolderApi } from 'tweakpane';
import type { Playground, PlaygroundTool } from '../context.ts';
import { ChunkTool } from './chunk-tool.ts';
import { addStartButton, takeUp } from './controls.ts';
import { PathTool } from './path-tool.ts';
import { PolygonTool } from './polygon-tool.ts';
import { SelectionTool } from './selection-tool.ts';
import { ShapeTool } from './shape-tool.ts';
import './tools.css';

/** Fills the Tools section, with one folder for each tool, of which one is open at a time. */
export function mount(playground: Playground): void {
  const section = playground.section('Tools');
  const folders: FolderApi[] = [];
  const addFolder = (title: string): FolderApi => {
    const folder = section.addFolder({ title, expanded: false });
    folder.on('fold', ({ expanded }) => {
      if (expanded) for (const other of folders) if (other !== folder) other.expanded = false;
    });
    folders.push(folder);
    return folder;
  };

  const shape = new ShapeTool(playground, addFolder('Shapes'));
  const polygon = new PolygonTool(playground, addFolder('Polygon'));
  const chunk = new ChunkTool(playground);
  const tools: PlaygroundTool[] = [
    shape,
    polygon,
    chunk,
    new SelectionTool(playground, addFolder('Selection')),
    new PathTool(playground, addFolder('Path')),
  ];

  const inspector = addFolder('Inspector');
  addStartButton(inspector, 'Inspect a chunk', () => takeUp(playground, chunk));
  addStartButton(inspector, 'Inspect the shape', () => shape.inspect());
  addStartButton(inspector, 'Inspect the polygon', () => polygon.inspect());

  playground.engine.on('worldChanged', () => {
    if (tools.some((tool) => tool === playground.player.tool)) playground.useTool(undefined);
  });
}
