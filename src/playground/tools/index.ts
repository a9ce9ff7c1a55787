import type { FolderApi } from 'tweakpane';
import type { Playground, PlaygroundTool } from '../context.ts';
import { update } from '../dom.ts';
import { iconButton, nameWithKey } from '../hud/buttons.ts';
import { actionOf } from '../hud/keys.ts';
import { BrushTool } from './brush-tool.ts';
import { ChunkTool } from './chunk-tool.ts';
import { addStartButton, takeUp } from './controls.ts';
import { PathTool } from './path-tool.ts';
import { PolygonTool } from './polygon-tool.ts';
import { PendingEdit } from './region-edits.ts';
import { SelectionTool } from './selection-tool.ts';
import { ShapeTool } from './shape-tool.ts';
import { Workbench } from './workbench.ts';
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

  const { engine, player, useTool } = playground;
  const workbench = new Workbench(playground);
  const selection = new SelectionTool(playground, workbench, addFolder('Selection'));
  const brush = new BrushTool(playground, workbench, addFolder('Brush'));
  const shape = new ShapeTool(playground, addFolder('Shapes'));
  const polygon = new PolygonTool(playground, addFolder('Polygon'));
  const chunk = new ChunkTool(playground);
  const tools: PlaygroundTool[] = [
    shape,
    polygon,
    chunk,
    selection,
    brush,
    new PathTool(playground, addFolder('Path')),
  ];

  const inspector = addFolder('Inspector');
  addStartButton(inspector, 'Inspect a chunk', () => takeUp(playground, chunk));
  addStartButton(inspector, 'Inspect the shape', () => shape.inspect());
  addStartButton(inspector, 'Inspect the polygon', () => polygon.inspect());

  const toggle = (tool: PlaygroundTool): void =>
    player.tool === tool ? useTool(undefined) : takeUp(playground, tool);
  const selectButton = iconButton('select', 'Select', () => toggle(selection));
  const brushButton = iconButton('brush', 'Brush', () => toggle(brush));
  playground.toolbar.prepend(selectButton, brushButton);
  engine.on('frame', () => {
    nameWithKey(selectButton, 'Select', player, 'select');
    nameWithKey(brushButton, 'Brush', player, 'brush');
    update(
      selectButton,
      'ariaPressed',
      String(player.tool === selection || player.tool instanceof PendingEdit),
    );
    update(brushButton, 'ariaPressed', String(player.tool === brush));
  });
  playground.addKeys((event) => {
    const action = event.repeat ? undefined : actionOf(player, event);
    if (action === 'brush' && player.tool === brush) brush.nextKind();
    else if (action === 'brush' || action === 'select') toggle(action === 'brush' ? brush : selection);
    else return event.code === 'Escape' && workbench.cancel();
    return true;
  });

  engine.on('worldChanged', () => {
    if (player.tool instanceof PendingEdit || tools.some((tool) => tool === player.tool)) useTool(undefined);
  });
}
